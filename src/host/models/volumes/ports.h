/* Builds the ports of a Balance from the case, keeps their values up to date, and reads their books. See
 * kernels/volumes/port.h. */
#ifndef RHEI_MODELS_PORTS_H
#define RHEI_MODELS_PORTS_H

#include "models/volumes/domain.h"

// clang-format off
#define REGION_KEYS                                                                                     \
    {"area", KEY_FUNCTION, .variables = OF_XY, .help = "the cells where this is above 0"},              \
    {"at", KEY_NUMBER, "m", .least = 1, .most = 2, .help = "or the one cell at this position"}
#define REACH_KEY {"reach", KEY_CHOICE, .fallback = "edge", .choices = (const char *const[]){"edge", "surface", NULL}, \
     .help = "surface also takes the first active cells behind inactive ones, as of a slope or a catchment"}
#define POINT_KEY {"at", KEY_NUMBER, "m", .required = true, .least = 1, .most = 2, .help = "its position; the points around it share it"}
// clang-format on

/* The ports of one section. */
typedef struct {
    int kind;
    const Value *values[PORT_VALUES]; /* NULL gives the default */
    double defaults[PORT_VALUES];
    bool is_rate;       /* its values are taken in the middle of a step, not at its end */
    bool fixes;         /* its points are held, where they lie on the boundary or it has no face */
    bool needs_gap;     /* a node gets a thin skin, through which it can be fixed without being held */
    bool only_measures; /* it takes no part in the balance */
    const char *name;   /* the owner of its results */
    const Section *section;
    Side side; /* of a segment of the boundary */
    size_t first, count;
} PortGroup;

typedef struct {
    Domain *domain;
    Balance *b;
    LIST_OF(PortGroup) groups;
    LIST_OF(Port) list;
    LIST_OF(Point) places; /* grid coordinates of where each takes its values */
    LIST_OF(Gauge) gauges;
    const Gauge *device_gauges;
    PortGiven *given, *device_given;
    PortTally *tallies, *device_tallies; /* of the groups; the former as last read */
    bool varies;
    bool anchors; /* the matrix needs them */
} Ports;

/* ---- Set-up. A group is begun, and then gets its ports and its channels ---- */

Status ports_begin(Ports *ports, PortGroup group);
Status ports_add(Ports *ports, Port port, Point place);

/* At the key `at` of its section, shared among the points around that. */
Status ports_add_point(Ports *ports);

/* By the REGION_KEYS of its section. */
Status ports_add_region(Ports *ports);

/* Records factor times the sum of the group's inflows, or levels. */
Status ports_add_channel(Ports *ports, PortGroup *group, const char *name, const char *unit, double factor,
                         bool of_level);

static inline PortGroup *ports_last(const Ports *ports) { return &ports->groups.items[ports->groups.count - 1]; }

/* Says what the section of a segment asks for; it may be NULL. A kind of PORT_IDLE makes no ports. */
typedef Status DescribeSegment(void *user, const Section *section, PortGroup *group);

/* One group for each segment of the boundary, in their order. The first detail of a port is its area as seen from
 * above, and the second its share of the point's side. */
Status ports_add_rim(Ports *ports, DescribeSegment *describe, void *user);

/* Puts them all on the device, with their values at time 0. Of several that hold a point, the last one does. */
Status ports_complete(Ports *ports);

static inline Extent ports_extent(const Ports *ports) { return (Extent){(int64_t)ports->list.count, 1}; }

/* ---- The run ---- */

Status ports_refresh(Ports *ports, double level_time, double rate_time);
void ports_record(const Ports *ports, double time);
Status ports_read(Ports *ports);
void ports_keep(Ports *ports, Archive *archive);

static inline const PortTally *ports_tally_of(const Ports *ports, const PortGroup *group)
{
    return &ports->tallies[group - ports->groups.items];
}

/* Of all groups in the balance whose section is of a kind; NULL for any. */
Totals ports_totals(const Ports *ports, const char *section_kind);

/* What a gain lacks of in - out, over the largest of the three and of `least`. */
double relative_imbalance(double gain, Totals totals, double least);

#endif
