/* Which [boundary] section governs each place on the edge of a grid. */
#ifndef RHEI_MODELS_SIDES_H
#define RHEI_MODELS_SIDES_H

#include "grid/grid.h"

extern const char *const side_names[2 * SIDE_COUNT + 1]; /* in the order of Side, twice */

/* The keys of [boundary.NAME] that segments_read reads. A model adds `type` and its own. */
// clang-format off
#define SEGMENT_KEYS                                                                                           \
    {"side", KEY_CHOICE, .choices = side_names, .help = "for a NAME that is not itself a side: the side that it lies on"}, \
    {"range", KEY_NUMBER, "m", .least = 2, .help = "the part of that side, from and to, in x or y"}
// clang-format on

#define BOUNDARY_HELP \
    "All sides; one side (left, right, bottom, top, or west, east, south, north); or a part. Others are closed."

typedef struct {
    const Section *section; /* NULL for a side that the case leaves closed */
    const char *name;       /* under which its results go */
    Side side;
    const Value *range;
} Segment;

/* The four sides in the order of Side, and then the parts. */
typedef LIST_OF(Segment) Segments;

Status segments_read(Context *ctx, const Case *input, const Grid *grid, Segments *segments);

/* The segment of a side at a point in grid coordinates: the part whose range holds it, or else the side. */
Status segments_find(Context *ctx, const Segments *segments, const Grid *grid, Side side, Point at, size_t *index);

/* Whether a node of a side lies in its range, ends included. */
bool segment_has_node(const Segment *segment, const Grid *grid, Side side, Point at);

/* [boundary.upstream] and [boundary.downstream] of a channel or a pipe; NULL for one that is missing. */
Status line_ends_find(Context *ctx, const Case *input, const Section *ends[2]);

/* For a segment that turns out to have no face. */
Status segment_reject_empty(Context *ctx, const Segment *segment, const Grid *grid);

#endif
