// A sixth of the ring between the radii 1 and 2, at z = 3. It is periodic by rotation, and has quadrilaterals within
// the radius 1.5 and triangles beyond.
Point(1) = {0, 0, 3};
For k In {0:2}
  Point(10 + k) = {1 + k / 2, 0, 3, 0.5}; Point(20 + k) = {(1 + k / 2) / 2, (1 + k / 2) * Sqrt(3) / 2, 3, 0.5};
  Circle(30 + k) = {10 + k, 1, 20 + k};
EndFor
For k In {0:1}
  Line(10 + k) = {10 + k, 11 + k}; Line(20 + k) = {20 + k, 21 + k};
  Periodic Curve{20 + k} = {10 + k} Rotate{{0, 0, 1}, {0, 0, 3}, Pi / 3};
EndFor
Curve Loop(1) = {10, 31, -20, -30}; Plane Surface(1) = {1};
Curve Loop(2) = {21, -32, -11, 31}; Plane Surface(2) = {2};
Transfinite Curve{30, 31} = 5; Transfinite Curve{10, 20} = 2; Transfinite Surface{1}; Recombine Surface{1};
Physical Point("probe", 3) = {11};
Physical Curve("Inner wall", 5) = {30}; Physical Curve(17) = {32}; Physical Curve("joint", 6) = {31};
Physical Curve("cuts", 7) = {10, 11, 20, 21};
Physical Surface("hot core", 40) = {1}; Physical Surface(41) = {2}; Physical Surface("all", 42) = {1, 2};
Mesh.FirstNodeTag = 101;
