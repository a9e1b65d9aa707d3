// A ball that is too coarse, so that Gmsh folds two of its curved tetrahedra.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Mesh.MeshSizeMin = 1; Mesh.MeshSizeMax = 1;
Physical Surface("surface") = {1}; Physical Volume("ball") = {1};
