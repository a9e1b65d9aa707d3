// The aerofoil NACA 0012 with a sharp trailing edge, in a circle with a radius of 20 chords.
//   gmsh -2 -order 3 naca0012.geo
points = 60;  // on each side
For k In {0:2 * points - 1}
  x = (1 + Cos(Pi * k / points)) / 2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  Point(k + 1) = {x, (k < points ? 1 : -1) * y, 0};
EndFor
Spline(1) = {1:2 * points, 1};
Point(201) = {0.5, 0, 0}; Point(202) = {20.5, 0, 0}; Point(203) = {-19.5, 0, 0};
Circle(2) = {202, 201, 203}; Circle(3) = {203, 201, 202};
Curve Loop(1) = {2, 3}; Curve Loop(2) = {1}; Plane Surface(1) = {1, 2};

// The elements grow with their distance from the nose, and from the aerofoil.
Field[1] = MathEval;
Field[1].F = "Min(0.035 + 0.45 * Sqrt(x^2 + y^2), 0.11 + 0.5 * Sqrt(Max(Abs(x - 0.5) - 0.5, 0)^2 + Max(Abs(y) - 0.2, 0)^2))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Transfinite Curve{2, 3} = 9;
Recombine Surface{1};
Physical Curve("aerofoil") = {1}; Physical Curve("far") = {2, 3}; Physical Surface("air") = {1};
