/* Reads the shape of a profile: its hydraulic jumps, and the types of its curves. */
#include "models/channel/canal.h"

#include <stdio.h>

static const Jump no_jump = {(double)NAN, (double)NAN, (double)NAN};

static double between(const double *row, int64_t i, double share) { return row[i] + share * (row[i + 1] - row[i]); }

/* Of the standard step, between station i and the next: where the two momenta are equal. */
static Jump jump_of_profiles(const River *r, int64_t i)
{
    const Profiles p = river_profiles(&r->rows);
    if (!(p.advantage[i] > 0 && r->rows.depth[i + 1] > p.critical[i + 1]))
        return no_jump;
    const double share = p.advantage[i] / (p.advantage[i] - p.advantage[i + 1]);
    return (Jump){between(r->positions, i, share), between(p.supercritical, i, share),
                  between(p.subcritical, i, share)};
}

static bool is_fast(const River *r, int64_t i) { return river_probed(r, i, RIVER_PROBE_FROUDE) > 1; }

/* The depth at x on the line through point i and its neighbour that lies `away`. */
static double extrapolated(const River *r, int64_t i, int64_t away, double x)
{
    const int64_t other = i + away < 0 || i + away >= r->count ? i : i + away;
    return r->rows.depth[i] +
           (r->rows.depth[other] - r->rows.depth[i]) * (x - r->positions[i]) / ((double)away * r->dx);
}

/* One that is spread over a few cells, about i and the next. It stands where a sharp one would hold the same water.
 * A front on a dry bed, and a slow passage through critical flow, are no jumps. */
static Jump captured_jump(const River *r, int64_t i)
{
    enum { SPREAD = 2 };
    const double *depth = r->rows.depth;
    const int64_t fast = is_fast(r, i) ? i : i + 1, slow = 2 * i + 1 - fast;
    if (is_fast(r, slow) || !is_fast(r, fast) || r->rows.velocity[fast] * (double)(slow - fast) <= 0)
        return no_jump;
    const int64_t first = i > SPREAD ? i - SPREAD : 0, last = i + 1 + SPREAD < r->count ? i + 1 + SPREAD : r->count - 1;
    if (!(depth[slow > fast ? last : first] > 1.05 * depth[slow > fast ? first : last] && depth[slow] > depth[fast]))
        return no_jump;
    double x = r->positions[first] + 0.5 * r->dx;
    for (int64_t k = first + 1; k < last; k++) {
        const double left = extrapolated(r, first, -1, r->positions[k]),
                     right = extrapolated(r, last, 1, r->positions[k]);
        x += r->dx * fmin(fmax((right - depth[k]) / (right - left), -0.2), 1.2);
    }
    const double left = extrapolated(r, first, -1, x), right = extrapolated(r, last, 1, x);
    return (Jump){x, fmin(left, right), fmax(left, right)};
}

Jumps canal_find_jumps(const Canal *canal)
{
    const River *r = &canal->host;
    Jumps jumps = {0, no_jump, no_jump};
    if (r->scheme == RIVER_DIRECT_STEP || river_has_fixed_surface(r))
        return jumps;
    const bool by_profiles = r->scheme == RIVER_STANDARD_STEP;
    for (int64_t i = 0; i + 1 < r->count; i++) {
        const Jump jump = by_profiles ? jump_of_profiles(r, i) : captured_jump(r, i);
        if (isnan(jump.x) || (!by_profiles && jump.x - jumps.last.x < 3 * r->dx))
            continue;
        jumps.first = jumps.count++ ? jumps.first : jump;
        jumps.last = jump;
    }
    return jumps;
}

void canal_name_curves(const Canal *canal, double slope)
{
    const River *r = &canal->host;
    const Crossing crossing = {&r->cells, 0, r->gravity, canal->ledger.ends[RIVER_UPSTREAM].flow};
    const double close = 1e-4, critical = critical_depth(&crossing),
                 normal = slope > 0 ? normal_depth(&crossing, slope) : HUGE_VAL;
    if (isnan(normal) || !(crossing.flow > 0))
        return;
    const char *kind = slope <= 0                            ? (slope < 0 ? "A" : "H")
                       : fabs(normal / critical - 1) < close ? "C"
                       : normal > critical                   ? "M"
                                                             : "S";
    char names[RHEI_NAME_SIZE] = "";
    for (int64_t i = 0, last_zone = 0; i < r->count && strlen(names) < 50; i++) {
        const double depth = r->rows.depth[i];
        const int zone = 1 + (depth < normal) + (depth < critical);
        if (zone == last_zone || fabs(depth / normal - 1) < close || fabs(depth / critical - 1) < close)
            continue;
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s%d", last_zone ? ", then " : "", kind, zone);
        last_zone = zone;
    }
    note(canal->ctx, "the profile is %s%s", names[0] ? "of type " : "that of uniform flow", names);
}
