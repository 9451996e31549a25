// The adapter, for `urlproof run|diff|explain -e cmd:PATH`.
#include "answer.h"

int main() { return urlproof_serve(&ada_parser); }
