/* The family of the flood's kernels in single precision. The build compiles it with SINGLE_PRECISION defined.
 *
 * What the host sees of them has the same layout in both precisions, apart from the elements of fields. */
#ifndef RHEI_KERNELS_SINGLE_H
#define RHEI_KERNELS_SINGLE_H

/* The books are double, and take their terms as they come. The fused steps keep this warning. */
#pragma GCC diagnostic ignored "-Wdouble-promotion"

#include "kernels/flood.h"
#include "kernels/list.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types
#define SINGLE_MAP(name, Args) \
    KERNEL_FN void single_sw##name(const Args *args, int64_t i, int64_t j) { sw##name(args, i, j); }
#define SINGLE_REDUCE(name, Args, Value, prefix) \
    KERNEL_FN Value single_sw##name(const Args *args, int64_t i, int64_t j) { return sw##name(args, i, j); }
#define SINGLE_TEAM(name, Args) \
    KERNEL_FN void single_sw##name(const Args *args, Team team) { sw##name(args, team); }
// NOLINTEND(bugprone-macro-parentheses)
FLOOD_KERNELS(SINGLE_MAP, SINGLE_MAP, SINGLE_REDUCE, SINGLE_TEAM, )

#endif
