// Hexahedra.
Point(1) = {0, 0, 0};
edge[] = Extrude{1, 0, 0} { Point{1}; Layers{2}; };
face[] = Extrude{0, 1, 0} { Curve{edge[1]}; Layers{2}; Recombine; };
block[] = Extrude{0, 0, 1} { Surface{face[1]}; Layers{1}; Recombine; };
Physical Surface("back") = {face[1]}; Physical Surface("front") = {block[0]};
Physical Volume("gas") = {block[1]};
