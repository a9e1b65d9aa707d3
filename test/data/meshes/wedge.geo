// The square [1, 2] by [0, 1] of the x-z plane, turned by 30 degrees about the z-axis, in hexahedra and prisms.
Point(1) = {1, 0, 0, 1}; Point(2) = {2, 0, 0, 1}; Point(3) = {2, 0, 0.5, 1};
Point(4) = {2, 0, 1, 1}; Point(5) = {1, 0, 1, 1}; Point(6) = {1, 0, 0.5, 1};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Line(7) = {3, 6};
Curve Loop(1) = {1, 2, 7, 6}; Plane Surface(1) = {1}; Curve Loop(2) = {-7, 3, 4, 5}; Plane Surface(2) = {2};
Transfinite Curve{:} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
made[] = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 6}{Surface{1, 2}; Layers{2}; Recombine;};
Physical Surface("cuts") = {1, 2, made[0], made[6]}; Physical Volume("wedge") = {made[1], made[7]};
