// The unit cube as one octant around a blast at the origin.
// gmsh -3 blast.geo -o blast.msh [-setnumber h 0.04]
DefineConstant[ h = 0.0625 ];

Point(1) = {0, 0, 0, h};
edge[] = Extrude {1, 0, 0} { Point{1}; };
base[] = Extrude {0, 1, 0} { Curve{edge[1]}; };
cube[] = Extrude {0, 0, 1} { Surface{base[1]}; };

Physical Surface("wall") = Surface{:};
Physical Volume("gas") = {cube[1]};
