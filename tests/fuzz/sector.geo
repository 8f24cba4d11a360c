// Prisms and tetrahedra between two planes that a rotation joins.
Point(1) = {1, 0, 0, 2}; Point(2) = {2, 0, 0, 2}; Point(3) = {2, 0, 1, 2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
layers[] = Extrude{{0, 0, 1}, {0, 0, 0}, 0.3} { Surface{1}; Layers{1}; Recombine; };
rest[] = Extrude{{0, 0, 1}, {0, 0, 0}, 0.3} { Surface{layers[0]}; Layers{1}; };
Physical Surface("first") = {1}; Physical Surface("last") = {rest[0]};
Physical Volume("gas") = {layers[1], rest[1]};
