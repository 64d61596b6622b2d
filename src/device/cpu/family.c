/* Compiled once for each family, which the build names in FAMILY and FAMILY_HEADER. */
#include "cpu/family.h"

#include "kernels/team.h"

#include FAMILY_HEADER

/* The copy of the arguments is one that no store can alias. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names
#define PLAIN_LOOP(name, Args)                                                             \
    static void plain_##name(const void *args, Piece piece, void *partials, int64_t index) \
    {                                                                                      \
        (void)partials, (void)index;                                                       \
        const Args own = *(const Args *)args;                                              \
        for (int64_t i = piece.first; i < piece.last; i++)                                 \
            name(&own, i, piece.j);                                                        \
    }

#define BOTH_LOOPS(name, Args)                                                                         \
    PLAIN_LOOP(name, Args)                                                                             \
    VECTORISED static void vector_##name(const void *args, Piece piece, void *partials, int64_t index) \
    {                                                                                                  \
        (void)partials, (void)index;                                                                   \
        const Args own = *(const Args *)args;                                                          \
        _Pragma("omp simd") for (int64_t i = piece.first; i < piece.last; i++) name(&own, i, piece.j); \
    }

#define REDUCE_LOOPS(name, Args, Value, prefix)                                            \
    static void plain_##name(const void *args, Piece piece, void *partials, int64_t index) \
    {                                                                                      \
        const Args own = *(const Args *)args;                                              \
        Value total = prefix##_none();                                                     \
        for (int64_t i = piece.first; i < piece.last; i++)                                 \
            total = prefix##_merge(total, name(&own, i, piece.j));                         \
        ((Value *)partials)[index] = total;                                                \
    }                                                                                      \
    static void merge_##name(const void *partials, int64_t count, void *result)            \
    {                                                                                      \
        Value total = prefix##_none();                                                     \
        for (int64_t index = 0; index < count; index++)                                    \
            total = prefix##_merge(total, ((const Value *)partials)[index]);               \
        *(Value *)result = total;                                                          \
    }

#define TEAM_OF_ONE(version, name)                                                             \
    static void version##_##name(const void *args, Piece piece, void *partials, int64_t index) \
    {                                                                                          \
        (void)partials, (void)index;                                                           \
        double partial[TEAM_SIZE + 1];                                                         \
        name(args, (Team){0, 1, partial, piece.j});                                            \
    }
#define BOTH_TEAMS(name, Args) TEAM_OF_ONE(plain, name) VECTORISED TEAM_OF_ONE(vector, name)

#define MAP_ENTRY(name, Args) [KERNEL_##name] = {plain_##name, vector_##name},
#define EACH_ENTRY(name, Args) [KERNEL_##name] = {plain_##name, plain_##name},
#define REDUCE_ENTRY(name, Args, Value, prefix) \
    [KERNEL_##name] = {plain_##name, plain_##name, merge_##name, sizeof(Value)},

// NOLINTEND(bugprone-macro-parentheses)

KERNELS_OF(FAMILY, BOTH_LOOPS, PLAIN_LOOP, REDUCE_LOOPS, BOTH_TEAMS)

const HostKernel *SYMBOL_OF(FAMILY, host_kernel)(KernelId id)
{
    static const HostKernel kernels[KERNEL_COUNT] = {
        KERNELS_OF(FAMILY, MAP_ENTRY, EACH_ENTRY, REDUCE_ENTRY, MAP_ENTRY)};
    return kernels[id].plain ? &kernels[id] : NULL;
}
