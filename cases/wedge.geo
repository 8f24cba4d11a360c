// Double Mach reflection on a 30 degree wedge whose tip is at the origin.
// gmsh -3 wedge.geo -o wedge.msh [-setnumber h 0.01]
DefineConstant[ h = 0.019 ];

Point(1) = {-0.3, 0, 0, h};
Point(2) = {0, 0, 0, h};
Point(3) = {2.6, 2.6 * Tan(Pi / 6), 0, h};
Point(4) = {2.6, 2, 0, h};
Point(5) = {-0.3, 2, 0, h};
For i In {1:5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("inflow") = {5};
Physical Curve("outflow") = {3};
Physical Curve("top") = {4};
Physical Curve("wall") = {1, 2};
Physical Surface("gas") = {1};
