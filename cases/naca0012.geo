// NACA 0012 as Vassberg and Jameson (2010) have it: the formula runs on to a sharp edge, and the far
// field is 150 chords out. The triangles are curved.
// gmsh -3 naca0012.geo -o naca0012.msh [-setnumber h 0.02]
DefineConstant[ h = 0.008 ];  // along the wall
edge = 1.008930411365;
n = 100;
For i In {0:2 * n - 1}  // from the edge over the top, closer together at the ends
  x = edge * (1 + Cos(Pi * i / n)) / 2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1015 * x^4);
  Point(1 + i) = {x, i == 0 ? 0 : i < n ? y : -y, 0};
EndFor
Spline(1) = {1:2 * n, 1};
Point(1000) = {0.5, 0, 0};
For i In {0:3}
  Point(1001 + i) = {0.5 + 150 * Cos(i * Pi / 2), 150 * Sin(i * Pi / 2), 0};
EndFor
For i In {0:3}
  Circle(2 + i) = {1001 + i, 1000, 1001 + (i + 1) % 4};
EndFor
Curve Loop(1) = {2:5};
Curve Loop(2) = {1};
Plane Surface(1) = {1, 2};

// Sizes grow with the distance from the chord, and are smaller at the nose and the edge.
Field[1] = MathEval;
Field[1].F = Sprintf(StrCat("min(%g + 0.13 * max(sqrt(max(max(-x, x - 1), 0)^2 + y^2) - 0.06, 0), ",
                            "%g + 0.2 * min(sqrt(x^2 + y^2), sqrt((x - 1.009)^2 + y^2)))"), h, h / 6);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 3;

Physical Curve("airfoil") = {1};
Physical Curve("farfield") = {2:5};
Physical Surface("gas") = {1};
