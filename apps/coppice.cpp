#include "coppice/coppice.hpp"

int main(int argc, char** argv) { return coppice::run_command_line(argc, argv); }
