// The libFuzzer program. It passes over the findings in the folder `known`.
#include "answer.h"

URLPROOF_FUZZ_TARGET(&ada_parser, "known")
