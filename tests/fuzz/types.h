/* Every type that an operation of the IDL takes, gives or raises. The build makes the list. */
#pragma once

#include <dais/binding.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const DaisOrbType *const FUZZ_TYPES[];
extern const size_t FUZZ_N_TYPES;

#ifdef __cplusplus
}
#endif
