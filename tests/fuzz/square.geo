// Triangles and quadrilaterals, with a periodic pair and a plate.
For i In {0:5}
  Point(1 + i) = {i % 3, Floor(i / 3), 0, 0.8};
EndFor
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6}; Plane Surface(2) = {2};
Recombine Surface{2};
Periodic Curve{7} = {5} Translate{2, 0, 0};
Physical Curve("left") = {5}; Physical Curve("right") = {7}; Physical Curve("plate") = {6};
Physical Surface("gas") = {1, 2};
