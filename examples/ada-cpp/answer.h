#pragma once

#include <urlproof.h>

extern const UrlproofParser ada_parser;
