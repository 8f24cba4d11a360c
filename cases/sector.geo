// A share of a ring, whose two cuts match by rotation.
// gmsh -3 sector.geo -o sector.msh [-setnumber h 0.025]
DefineConstant[ h = 0.05, share = 1 / 6 ];
angle = 2 * Pi * share;
Point(1) = {0, 0, 0};
For r In {1:2}
  Point(10 * r) = {r, 0, 0, h};
  Point(10 * r + 1) = {r * Cos(angle), r * Sin(angle), 0, h};
  Circle(r) = {10 * r, 1, 10 * r + 1};
EndFor
Line(3) = {10, 20};
Line(4) = {11, 21};
Curve Loop(1) = {3, 2, -4, -1};
Plane Surface(1) = {1};
Periodic Curve{4} = {3} Rotate{{0, 0, 1}, {0, 0, 0}, angle};
Mesh.ElementOrder = 4;

Physical Curve("rims") = {1, 2};
Physical Curve("cuts") = {3, 4};
Physical Surface("gas") = {1};
