// A prolate spheroid, twice as long as wide, cut by its plane of symmetry.
// gmsh -3 spheroid.geo -o spheroid.msh [-setnumber h 0.05]
SetFactory("OpenCASCADE");
DefineConstant[ h = 0.09 ];  // on the body
Sphere(1) = {0, 0, 0, 0.25};
Dilate {{0, 0, 0}, {2, 1, 1}} { Volume{1}; }
Box(2) = {-4, -4, 0, 8, 8, 4};
BooleanDifference(3) = { Volume{2}; Delete; }{ Volume{1}; Delete; };

Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + 5 * max(sqrt(x^2 / 2 + y^2 + z^2) - 0.35, 0))", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;

body[] = Surface In BoundingBox{-2, -2, -2, 2, 2, 2};
plane[] = Surface In BoundingBox{-5, -5, -0.01, 5, 5, 0.01};
far[] = Surface{:};
far[] -= {body[], plane[]};
Physical Surface("body") = body[];
Physical Surface("symmetry") = plane[];
Physical Surface("farfield") = far[];
Physical Volume("gas") = {3};
