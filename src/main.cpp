#include "rankine/main.hpp"

int main(int argc, char** argv) { return rankine::main(argc, argv); }
