/* From the points of surveyed sections to strata, in which their areas and perimeters are exact. */
#include "core/numbers.h"
#include "models/channel/survey.h"

enum { MOST_BLENDED = 4 };
static const double most_bytes = 1e9;

/* Heights that differ by round-off make one stratum. */
static double height_of(const Station *station, int k)
{
    return round(1e9 * (station->points[k].level - station->lowest)) / 1e9;
}

/* Makes room for a section with strata at some heights, which may repeat. */
static Status add_outline(Outlines *o, double *heights, size_t count, int panels, Outline *outline)
{
    sort_numbers(heights, count);
    *outline = (Outline){(int64_t)o->strata.count, (int64_t)o->panels.count, 0, panels};
    for (size_t k = 0; k < count; k++) {
        if (k > 0 && heights[k] == heights[k - 1])
            continue;
        Stratum *stratum = LIST_ADD(o->ctx, o->strata);
        NEED(stratum);
        stratum->depth = heights[k];
        outline->strata++;
    }
    const size_t all = o->panels.count + (size_t)outline->strata * (size_t)panels;
    if ((double)(all * sizeof(PanelStratum) + o->strata.count * sizeof(Stratum)) > most_bytes)
        return REJECT(o->ctx, ((Place){o->survey->path, 0}),
                      "the tables of these sections pass the limit of 1 GB; take fewer cells or fewer points");
    NEED(context_reserve(o->ctx, &o->panels.items, &o->panels.capacity, all, sizeof(PanelStratum)));
    o->panels.count = all;
    return RHEI_OK;
}

static PanelStratum *panels_of(const Outlines *o, Outline outline, int stratum)
{
    return o->panels.items + outline.first_panel + (int64_t)stratum * outline.panels;
}

/* Adds up the panels of each stratum, and integrates the area. */
static void sum_panels(const Outlines *o, Outline outline)
{
    Stratum *strata = o->strata.items + outline.first;
    for (int k = 0; k < outline.strata; k++) {
        const PanelStratum *panels = panels_of(o, outline, k);
        for (int p = 0; p < outline.panels; p++) {
            strata[k].wetted.area += panels[p].area;
            strata[k].wetted.width += panels[p].width;
            strata[k].flare += panels[p].flare;
        }
        strata[k].wetted.moment = k ? stratum_wetted(&strata[k - 1], strata[k].depth).moment : 0;
    }
}

/* Clips the segment from point k to the next at a water line. Beyond its ends a section has upright walls. */
static void wet_segment(const Station *station, int k, double depth, PanelStratum *panel)
{
    const double from = height_of(station, k), to = height_of(station, k + 1);
    const double low = fmin(from, to), high = fmax(from, to);
    const double width = station->points[k + 1].offset - station->points[k].offset, length = hypot(width, high - low);
    panel->manning = station->points[k].manning;
    if (depth >= low) {
        const double wet = depth >= high ? 1 : (depth - low) / (high - low), growth = wet < 1 ? 1 / (high - low) : 0;
        panel->area += wet * width * (depth - 0.5 * (low + fmin(high, depth)));
        panel->width += wet * width;
        panel->flare += growth * width;
        panel->perimeter += wet * length;
        panel->banks += growth * length;
    }
    const double feet[] = {k == 0 ? from : HUGE_VAL, k + 2 == station->count ? to : HUGE_VAL};
    for (size_t wall = 0; wall < COUNT_OF(feet); wall++) {
        panel->perimeter += fmax(depth - feet[wall], 0);
        panel->banks += depth >= feet[wall];
    }
}

static Status add_station(Outlines *o, const Station *station, Outline *outline)
{
    double heights[MOST_SECTION_POINTS];
    for (int k = 0; k < station->count; k++)
        heights[k] = height_of(station, k);
    TRY(add_outline(o, heights, (size_t)station->count, station->points[station->count - 1].panel + 1, outline));
    for (int s = 0; s < outline->strata; s++)
        for (int k = 0; k + 1 < station->count; k++)
            wet_segment(station, k, o->strata.items[outline->first + s].depth,
                        &panels_of(o, *outline, s)[station->points[k].panel]);
    sum_panels(o, *outline);
    return RHEI_OK;
}

Status outlines_create(Context *ctx, const Stations *survey, Outlines *outlines)
{
    *outlines = (Outlines){ctx, survey, context_alloc(ctx, survey->stations.count, sizeof(Outline))};
    NEED(outlines->of_stations);
    for (size_t k = 0; k < survey->stations.count; k++)
        TRY(add_station(outlines, &survey->stations.items[k], &outlines->of_stations[k]));
    return RHEI_OK;
}

/* ---- Between the stations ---- */

typedef struct {
    int count;
    size_t stations[MOST_BLENDED];
    double weights[MOST_BLENDED];
} Recipe;

static void add_weight(Recipe *recipe, size_t station, double weight)
{
    if (weight == 0)
        return;
    int k = 0;
    while (k < recipe->count && recipe->stations[k] != station)
        k++;
    recipe->count += k == recipe->count;
    recipe->stations[k] = station;
    recipe->weights[k] += weight;
}

/* Adds a share of a station's panels to those of a blend, from `first_panel` on. */
static void mix_in(const Outlines *o, Outline from, double weight, Outline blend, int first_panel, bool shares_panels)
{
    const Stratum *strata = o->strata.items + from.first;
    for (int s = 0, k = 0; s < blend.strata; s++) {
        const double depth = o->strata.items[blend.first + s].depth;
        while (k + 1 < from.strata && strata[k + 1].depth <= depth)
            k++;
        const double rise = depth - strata[k].depth;
        for (int p = 0; p < from.panels; p++) {
            const PanelStratum own = panels_of(o, from, k)[p];
            PanelStratum *sum = &panels_of(o, blend, s)[first_panel + p];
            sum->area += weight * (own.area + rise * (own.width + 0.5 * rise * own.flare));
            sum->width += weight * (own.width + rise * own.flare);
            sum->flare += weight * own.flare;
            sum->perimeter += weight * (own.perimeter + rise * own.banks);
            sum->banks += weight * own.banks;
            sum->manning += (shares_panels ? weight : 1) * own.manning;
        }
    }
}

/* Stations with as many panels blend panel by panel. Otherwise each keeps its own, which blends the conveyances. */
static Status add_blend(Outlines *o, const Recipe *recipe, Outline *blend)
{
    double heights[MOST_BLENDED * MOST_SECTION_POINTS];
    size_t count = 0;
    int all_panels = 0;
    bool shares_panels = true;
    for (int k = 0; k < recipe->count; k++) {
        const Outline from = o->of_stations[recipe->stations[k]];
        for (int s = 0; s < from.strata; s++)
            heights[count++] = o->strata.items[from.first + s].depth;
        shares_panels &= all_panels == k * from.panels;
        all_panels += from.panels;
    }
    TRY(add_outline(o, heights, count, shares_panels ? o->of_stations[recipe->stations[0]].panels : all_panels, blend));
    for (int k = 0, first_panel = 0; k < recipe->count; k++) {
        const Outline from = o->of_stations[recipe->stations[k]];
        mix_in(o, from, recipe->weights[k], *blend, first_panel, shares_panels);
        first_panel += shares_panels ? 0 : from.panels;
    }
    sum_panels(o, *blend);
    return RHEI_OK;
}

Status outlines_blend(Outlines *outlines, double first_x, double second_x, Outline *blend)
{
    Recipe recipe = {0};
    for (int k = 0; k < 2; k++) {
        const Between at = survey_locate(outlines->survey, k ? second_x : first_x);
        add_weight(&recipe, at.station, 0.5 * (1 - at.share));
        add_weight(&recipe, at.station + 1, 0.5 * at.share);
    }
    *blend = outlines->of_stations[recipe.stations[0]];
    return recipe.count == 1 ? RHEI_OK : add_blend(outlines, &recipe, blend);
}
