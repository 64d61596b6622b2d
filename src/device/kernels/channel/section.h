/* The cross-sections of a channel, as functions of the depth above their lowest point.
 *
 * Functions take `surveyed` as an argument, so that a loop over trapezoids has no branch and vectorises.
 */
#ifndef RHEI_KERNELS_CHANNEL_SECTION_H
#define RHEI_KERNELS_CHANNEL_SECTION_H

#include "kernels/real.h"

#define RIVER_DRY 1e-6   /* m: a cell with no more than this keeps its water, at rest */
#define RIVER_TINY 1e-30 /* keeps 0/0 out of dry sections */

typedef struct {
    double area, width; /* m2, and m at the surface */
    double moment;      /* m3: the integral of the area over the depth */
} Wetted;

/* A layer of a section in which the width grows evenly. The values are those at its foot. */
typedef struct {
    double depth;
    Wetted wetted;
    double flare; /* width per depth */
} Stratum;

/* The part of a stratum that has one roughness. The lines between panels are not wetted. */
typedef struct {
    double area, width, flare;
    double perimeter, banks; /* m, and its growth per depth */
    double manning;
} PanelStratum;

typedef struct {
    int64_t first, first_panel; /* the panels of each stratum lie together */
    int strata, panels;
} Outline;

/* Arrays along the channel. */
typedef struct {
    const double *manning;               /* of a surveyed section, a factor on that of its panels */
    const double *width, *flare, *banks; /* of trapezoids; a wide one has no banks */
    const Outline *outlines;             /* NULL for trapezoids */
    const Stratum *strata;
    const PanelStratum *panels;
} Sections;

typedef struct {
    double radius; /* m */
    double drag;   /* s2/m2: the friction slope over u |u|, which is (A / K)^2 */
} Friction;

KERNEL_FN Wetted stratum_wetted(const Stratum *stratum, double depth)
{
    const Wetted foot = stratum->wetted;
    const double rise = depth - stratum->depth, gain = stratum->flare * rise;
    const Wetted wetted = {foot.area + rise * (foot.width + 0.5 * gain), foot.width + gain,
                           foot.moment + rise * (foot.area + rise * (0.5 * foot.width + gain / 6))};
    return wetted;
}

/* The rise above a width that adds an area, in the form that cancels nothing. */
KERNEL_FN double rise_for(double width, double flare, double area)
{
    return 2 * area / (width + sqrt(width * width + 2 * flare * area) + RIVER_TINY);
}

/* The last stratum whose foot is below a depth, or below an area; or else the first. */
KERNEL_FN int outline_find(const Sections *s, int64_t i, double sought, bool by_area)
{
    const Stratum *strata = s->strata + s->outlines[i].first;
    int low = 0, high = s->outlines[i].strata;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        if ((by_area ? strata[middle].wetted.area : strata[middle].depth) < sought)
            low = middle;
        else
            high = middle;
    }
    return low;
}

KERNEL_FN int section_strata(const Sections *s, int64_t i) { return s->outlines ? s->outlines[i].strata : 1; }

KERNEL_FN Stratum section_stratum(const Sections *s, int64_t i, int k)
{
    if (s->outlines)
        return s->strata[s->outlines[i].first + k];
    const Stratum whole = {0, {0, s->width[i], 0}, s->flare[i]};
    return whole;
}

KERNEL_FN Wetted section_wetted(const Sections *s, bool surveyed, int64_t i, double depth)
{
    if (surveyed)
        return stratum_wetted(&s->strata[s->outlines[i].first + outline_find(s, i, depth, false)], depth);
    const double floor = s->width[i], gain = s->flare[i] * depth;
    const Wetted wetted = {depth * (floor + 0.5 * gain), floor + gain,
                           depth * depth * (0.5 * floor + gain * (1.0 / 6))};
    return wetted;
}

KERNEL_FN double section_depth(const Sections *s, bool surveyed, int64_t i, double area)
{
    if (!surveyed)
        return rise_for(s->width[i], s->flare[i], area);
    const Stratum *stratum = &s->strata[s->outlines[i].first + outline_find(s, i, area, true)];
    return stratum->depth + rise_for(stratum->wetted.width, stratum->flare, area - stratum->wetted.area);
}

/* The conveyances of the panels add up. */
KERNEL_CALL Friction outline_friction(const Sections *s, int64_t i, double depth)
{
    const Outline outline = s->outlines[i];
    const int k = outline_find(s, i, depth, false);
    const double rise = depth - s->strata[outline.first + k].depth;
    double area = RIVER_TINY, perimeter = RIVER_TINY, conveyance = RIVER_TINY;
    FOR_ROLLED (p, outline.panels) {
        const PanelStratum *panel = &s->panels[outline.first_panel + (int64_t)k * outline.panels + p];
        const double part = panel->area + rise * (panel->width + 0.5 * panel->flare * rise),
                     wetted = panel->perimeter + rise * panel->banks;
        const double radius = real_max(part / (wetted + RIVER_TINY), RIVER_TINY);
        conveyance += part * radius * inverse_cbrt(radius) / panel->manning;
        area += part;
        perimeter += wetted;
    }
    const double slowness = s->manning[i] * area / conveyance;
    const Friction friction = {area / perimeter, slowness * slowness};
    return friction;
}

/* `area` is that at the depth. */
KERNEL_FN Friction section_friction(const Sections *s, bool surveyed, int64_t i, double depth, double area)
{
    if (surveyed)
        return outline_friction(s, i, depth);
    const double radius = area / (s->width[i] + s->banks[i] * depth + RIVER_TINY) + RIVER_TINY;
    const double root = inverse_cbrt(radius), slowness = s->manning[i] * (root * root);
    const Friction friction = {radius, slowness * slowness};
    return friction;
}

/* The mean area from depth - spread to depth + spread, by Simpson's rule. */
KERNEL_FN double section_mean_area(const Sections *s, bool surveyed, int64_t i, double depth, double area,
                                   double spread)
{
    if (!surveyed)
        return area + s->flare[i] * spread * spread * (1.0 / 6);
    return (section_wetted(s, true, i, depth - spread).area + 4 * area +
            section_wetted(s, true, i, depth + spread).area) /
           6;
}

KERNEL_FN double celerity_of(double gravity, Wetted wetted)
{
    return sqrt(gravity * wetted.area / (wetted.width + RIVER_TINY));
}

/* For code that is not in a hot loop. */
KERNEL_CALL Wetted wetted_at(const Sections *s, int64_t i, double depth)
{
    return section_wetted(s, s->outlines != NULL, i, depth);
}

KERNEL_CALL Friction friction_at(const Sections *s, int64_t i, double depth)
{
    return section_friction(s, s->outlines != NULL, i, depth, wetted_at(s, i, depth).area);
}

#endif
