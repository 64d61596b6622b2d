/* A case of the film model, as its files see it. Lengths are in Nusselt's thickness unless they are said to be in m. */
#ifndef RHEI_MODELS_FILM_FALL_H
#define RHEI_MODELS_FILM_FALL_H

#include "grid/quadrilateral.h"
#include "kernels/film.h"
#include "linear/band.h"
#include "models/film/stream.h"
#include "models/model.h"

DEFINE_LAUNCHERS(film)

typedef enum { CARGO_HEAT, CARGO_MASS, CARGOES } Cargo;

/* The fields of the flow are those of StreamField. */
typedef enum { FALL_SPEED = STREAM_FIELDS, FALL_TEMPERATURE, FALL_CONCENTRATION, FALL_FIELDS } FallField;

/* The names of keys and results that heat and a solute each have, and their units. */
typedef struct {
    const char *name, *value, *flux, *transfer, *number;
    const char *rate_unit, *flux_unit, *transfer_unit;
} LoadNames;

extern const LoadNames load_names[CARGOES];
extern const char *const film_side_names[FILM_SIDES];
extern const SectionSpec *const film_schema[];
extern const char film_starter[];

/* On one side; all NULL if that is insulated. */
typedef struct {
    const Value *value, *flux, *transfer, *range;
} Exchange;

/* Heat or a solute. */
typedef struct {
    bool is_carried;
    Exchange sides[FILM_SIDES];
    double inlet, conductivity, capacity; /* for a solute the last two are its diffusivity and 1 */
    double *face_levels, *levels;         /* the latter of the nodes; Leonard's scheme has no faces */
    double *values;                       /* column by column */
    FilmReading *readings;
    double ratio; /* of its uptake to that on a flat wall */
} Load;

typedef struct {
    Point ends[FILM_SIDES];
} Rung;

/* Where the nodes lie. Their columns run straight from the wall to the surface. */
typedef struct {
    bool is_leonard;
    int64_t columns, rows;            /* of nodes, with the frame or the ghosts */
    int64_t first_cells;              /* along a flat wall, or the first wavelength */
    double length, wavelength, start; /* m; the last is where the transfer starts */
} Plan;

typedef struct {
    Context *ctx;
    const Case *input;
    Grid *grid;
    Device *device;
    Incline incline;
    FilmNumbers numbers;
    double complex small_wave;
    Flows flows;
    const Stream *stream; /* the chosen one */
    Stream flat;
    StreamSummary summaries[MOST_FLOWS];

    Plan plan;
    double *faces; /* x of those of the finite volumes */
    Rung *rungs;
    Load loads[CARGOES];
    double *shown_levels; /* those of the grid's rows: all that a load has */

    FilmSheet sheet;
    Cargo next; /* to be solved */
    Recorder recorder;
} Fall;

static inline double fall_discharge(const Fall *f) { return f->numbers.reynolds * f->incline.viscosity; }
static inline bool exchange_is_open(const Exchange *e) { return e->value || e->flux; }
static inline Point rung_point(Rung rung, double level) { return point_between(rung.ends[0], rung.ends[1], level); }

/* The rows of nodes up to the surface. */
static inline int64_t wet_rows(const Plan *plan) { return plan->rows - plan->is_leonard; }

/* ---- wall.c ---- */
Status wall_read_lengths(Context *ctx, const Case *input, double *wavelength,
                         double *length); /* the first is 0 without one */
Status wall_read_shape(Context *ctx, const Case *input, int stations, Incline *incline);

/* ---- flow.c ---- */
Status flow_create(Fall *f);

/* ---- loads.c ---- */
Status loads_read(Fall *f);

/* The condition at x, in m. */
Status load_edge(const Fall *f, const Load *load, FilmSide side, double x, FilmEdge *edge);

/* ---- nodes.c ---- */
Status plan_read(Context *ctx, const Case *input, Plan *plan);
int64_t plan_half_band(const Plan *plan);
Status nodes_create(Fall *f);
void nodes_place_rungs(const Fall *f, const Stream *stream, Rung *rungs);

/* ---- transfer.c ---- */
Status transfer_create(Fall *f);
Status transfer_advance(void *self, double target, rhei_progress *progress);

/* ---- fields.c ---- */

/* The flow at a point. `slice` is kept from call to call, and starts zeroed. */
double stream_value(const Stream *stream, Slice *slice, StreamField field, Point at);
Status fields_create_grid(Fall *f);
Status fall_read_field(void *self, int field, double *packed);
Status fields_record_probes(Fall *f);

/* ---- report.c ---- */
Status stations_check(const Fall *f);
Status fall_report(void *self, Results *results);
Status fall_read_charts(void *self, Charts *charts);

#endif
