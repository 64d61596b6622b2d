/* Where the nodes of heat and solute lie. */
#include "core/text.h"
#include "models/film/fall.h"

enum { MOST_ROWS = 1000, ARC_SAMPLES = 32 };

/* ---- Along the film ---- */

/* Finite volumes are even up to where the transfer starts. From there they grow for a wavelength, and are even again.
 */
typedef struct {
    double growing, width; /* m: the length of that part, and the size of the even cells */
    double before, after;  /* their numbers */
} Parts;

static Parts divide(const Plan *plan)
{
    const double rest = plan->length - plan->start, period = plan->wavelength > 0 ? plan->wavelength : plan->length;
    const double growing = rest < 1.001 * period ? rest : period,
                 width = 2 * fmin(period, plan->length) / (double)plan->first_cells;
    return (Parts){growing, width, ceil(plan->start / width - 1e-9), ceil((rest - growing) / width - 1e-9)};
}

static double find_start(const Case *input, double length)
{
    double start = length;
    FOR_EACH_SECTION (section, input, "boundary")
        for (Cargo k = 0; k < CARGOES; k++)
            if (!text_equal(section->name, "inlet") &&
                (section_value(section, load_names[k].value) || section_value(section, load_names[k].flux)))
                start = fmin(start, section_number_or(section, "range", 0));
    return start < length && start > 1e-6 * length ? start : 0;
}

Status plan_read(Context *ctx, const Case *input, Plan *plan)
{
    static const double usual[2][2][2] = {{{200, 48}, {128, 48}}, {{60, 20}, {40, 16}}};
    const Value *given = case_value(input, "grid", "cells");
    *plan = (Plan){.is_leonard = case_value(input, "solver", "scheme")->choice == 1};
    TRY(wall_read_lengths(ctx, input, &plan->wavelength, &plan->length));
    const double *cells = given ? given->numbers : usual[plan->is_leonard][plan->wavelength > 0];
    if (given && cells[1] > MOST_ROWS)
        return REJECT(ctx, given->place, "a film may have at most %d cells across", MOST_ROWS);
    plan->first_cells = (int64_t)cells[0];
    plan->rows = (int64_t)cells[1] + 2;
    plan->start = find_start(input, plan->length);
    const Parts parts = divide(plan);
    const double waves = plan->wavelength > 0 ? fmax(plan->length / plan->wavelength, 1) : 1;
    plan->columns =
        (int64_t)(plan->is_leonard ? round(cells[0] * waves) + 1 : parts.before + cells[0] + parts.after + 2);
    return RHEI_OK;
}

int64_t plan_half_band(const Plan *plan) { return (plan->is_leonard ? 3 : 2) * plan->rows; }

static void move_nearest_face(const Fall *f, double x)
{
    for (int64_t i = 1; i + 2 < f->plan.columns; i++)
        if (x > 0.5 * (f->faces[i - 1] + f->faces[i]) && x < 0.5 * (f->faces[i] + f->faces[i + 1])) {
            f->faces[i] = x;
            return;
        }
}

static void place_faces(const Fall *f)
{
    const Plan *plan = &f->plan;
    const Parts parts = divide(plan);
    for (int64_t i = 0; i + 1 < plan->columns; i++) {
        const double k = (double)i - parts.before, share = k / (double)plan->first_cells;
        const double x = k < 0        ? plan->start * (double)i / parts.before
                         : share <= 1 ? plan->start + parts.growing * share * share
                                      : plan->length - (plan->length - plan->start - parts.growing) *
                                                           (double)(plan->columns - 2 - i) / parts.after;
        f->faces[i] = x / f->numbers.thickness;
    }
    FOR_EACH_SECTION (section, f->input, "boundary")
        for (int end = 0; section_value(section, "range") && end < 2; end++)
            move_nearest_face(f, section_value(section, "range")->numbers[end] / f->numbers.thickness);
}

static Point side_point(const Stream *stream, FilmSide side, double x)
{
    double curves[STREAM_CURVES];
    stream_curves(stream, x, curves);
    return (Point){x, curves[CURVE_WALL] + (side ? curves[CURVE_THICKNESS] : 0)};
}

/* Walks along a side in short chords: once to measure it, and once to mark off equal arcs. */
static void divide_side(const Fall *f, const Stream *stream, FilmSide side, Rung *rungs)
{
    const int64_t arcs = f->plan.columns - 1, chords = ARC_SAMPLES * arcs;
    const double length = f->plan.length / f->numbers.thickness;
    double arc = HUGE_VAL;
    for (int pass = 0; pass < 2; pass++) {
        double walked = 0;
        Point from = rungs[0].ends[side] = side_point(stream, side, 0);
        for (int64_t k = 1, i = 1; k <= chords; k++) {
            const Point to = side_point(stream, side, length * (double)k / (double)chords);
            const double chord = hypot(to.x - from.x, to.y - from.y);
            for (walked += chord; i < arcs && walked >= (double)i * arc; i++)
                rungs[i].ends[side] =
                    side_point(stream, side, to.x - (to.x - from.x) * (walked - (double)i * arc) / chord);
            from = to;
        }
        rungs[arcs].ends[side] = from;
        arc = walked / (double)arcs;
    }
}

/* Of the centres between `count` faces, and a frame. */
static double framed(const double *faces, int64_t count, int64_t k)
{
    return 0.5 * (faces[index_max(k - 1, 0)] + faces[index_min(k, count - 1)]);
}

void nodes_place_rungs(const Fall *f, const Stream *stream, Rung *rungs)
{
    for (FilmSide side = 0; side < FILM_SIDES; side++) {
        if (f->plan.is_leonard)
            divide_side(f, stream, side, rungs);
        for (int64_t i = 0; !f->plan.is_leonard && i < f->plan.columns; i++)
            rungs[i].ends[side] = side_point(stream, side, framed(f->faces, f->plan.columns - 1, i));
    }
}

/* ---- Across it ---- */

typedef enum { REFINE_WALL, REFINE_SURFACE, REFINE_BOTH, REFINE_NONE } Refinement;

/* Roberts's stretching. */
static double crowded(double t, const double *pq)
{
    return pq[0] * t + (1 - pq[0]) * (1 - tanh(pq[1] * (1 - t)) / tanh(pq[1]));
}

static double level_at(Refinement where, const double *pq, double t)
{
    switch (where) {
    case REFINE_WALL: return crowded(t, pq);
    case REFINE_SURFACE: return 1 - crowded(1 - t, pq);
    case REFINE_BOTH: return t <= 0.5 ? 0.5 * crowded(2 * t, pq) : 1 - 0.5 * crowded(2 - 2 * t, pq);
    default: return t;
    }
}

static Status place_levels(const Fall *f, Load *load)
{
    static const double usual[][2] = {{0.1, 2}, {0.02, 3}, {0.05, 2.5}, {1, 1}};
    const Value *refine = case_value(f->input, "grid", "refine"), *stretch = case_value(f->input, "grid", "stretch");
    const int64_t rows = f->plan.rows;
    if (stretch && stretch->numbers[0] > 1)
        return REJECT(f->ctx, stretch->place, "the first number of stretch may be at most 1, which gives even cells");
    const bool at_wall = exchange_is_open(&load->sides[FILM_WALL]),
               at_surface = exchange_is_open(&load->sides[FILM_SURFACE]);
    const Refinement where = refine                           ? (Refinement)refine->choice
                             : f->plan.is_leonard && !stretch ? REFINE_NONE
                             : !at_surface                    ? REFINE_WALL
                             : at_wall                        ? REFINE_BOTH
                                                              : REFINE_SURFACE;
    NEED(load->face_levels = context_alloc(f->ctx, (size_t)rows, 2 * sizeof(double)));
    load->levels = load->face_levels + rows;
    for (int64_t j = 0; j < rows; j++)
        load->face_levels[j] =
            level_at(where, stretch ? stretch->numbers : usual[where], (double)j / (double)(rows - 2));
    for (int64_t j = 0; j < rows; j++)
        load->levels[j] = f->plan.is_leonard ? load->face_levels[j] : framed(load->face_levels, rows - 1, j);
    return RHEI_OK;
}

/* The inlet's value is given, and the outlet's comes from upstream. */
static Status check_ends(const Fall *f)
{
    for (int end = 0; end < 2; end++) {
        Slice slice;
        stream_slice(f->stream, end * f->plan.length / f->numbers.thickness, &slice);
        for (int j = 1; j < slice.levels; j++)
            if (slice.fields[STREAM_U][j] < 0)
                return REJECT(
                    f->ctx, case_section(f->input, "wall")->place,
                    "the %s lies in an eddy, where the liquid flows back; %s", end ? "outlet" : "inlet",
                    end ? "let the wall end near a crest"
                        : "begin the shape at a crest. A range in [boundary.wall] starts the transfer further on");
    }
    return RHEI_OK;
}

Status nodes_create(Fall *f)
{
    NEED(f->faces = context_alloc(f->ctx, (size_t)f->plan.columns, sizeof *f->faces));
    NEED(f->rungs = context_alloc(f->ctx, (size_t)f->plan.columns, sizeof *f->rungs));
    if (!f->plan.is_leonard)
        place_faces(f);
    nodes_place_rungs(f, f->stream, f->rungs);
    for (Cargo k = 0; k < CARGOES; k++)
        TRY(place_levels(f, &f->loads[k]));
    return f->loads[CARGO_HEAT].is_carried || f->loads[CARGO_MASS].is_carried ? check_ends(f) : RHEI_OK;
}
