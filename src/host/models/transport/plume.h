/* What the files of the transport model share. */
#ifndef RHEI_MODELS_PLUME_H
#define RHEI_MODELS_PLUME_H

#include "kernels/transport.h"
#include "models/volumes/history.h"
#include "models/volumes/ports.h"

DEFINE_LAUNCHERS(transport)

/* The fields are those of the first species, u and v, and then those of each further one. */
enum { MOST_SPECIES = 10, SPECIES_FIELDS = TRANSPORT_ARRIVAL + 1, FIRST_FIELDS = TRANSPORT_V + 1 };

static inline int species_field(size_t index) { return index ? FIRST_FIELDS + ((int)index - 1) * SPECIES_FIELDS : 0; }

typedef enum { BOUNDARY_CLOSED, BOUNDARY_OPEN, BOUNDARY_FIXED, BOUNDARY_INFLOW, BOUNDARY_PERIODIC } BoundaryType;

typedef enum {
    SCHEME_BOUNDED,
    SCHEME_EULER,
    SCHEME_UPWIND,
    SCHEME_LAX,
    SCHEME_LEAPFROG,
    SCHEME_DUFORT_FRANKEL,
    SCHEME_CRANK_NICOLSON,
    SCHEME_BACKWARD_EULER,
    SCHEME_LAX_WENDROFF,
    SCHEME_MACCORMACK,
    SCHEME_RUNGE_KUTTA,
    SCHEME_ADI,
    SCHEME_SPLIT,
    SCHEME_COUNT
} Scheme;

/* How an iteration by defect correction is going. */
typedef struct {
    double greatest, least; /* norms of the residual */
    double share;           /* of each correction that is taken */
    int stalls;
} Corrections;

typedef struct Species {
    const char *name;       /* of its field, and of its keys */
    const Section *section; /* [physics] or its own */
    const struct Species *parent;
    Transport t;
    Ports ports;
    real *buffers[STAGE_FIELDS]; /* the state, and as many more as the scheme needs */
    double first_mass;
    Corrections corrections;
} Species;

/* The discharges on the host: for each point and one more column and row, of the faces behind it. */
typedef struct {
    const Value *u, *v, *stream_function;
    double *x, *y;    /* padded like fields */
    double *capacity; /* packed */
    bool by_factors;  /* u and v are the same everywhere, so time changes only two numbers */
    bool varies, is_stored, is_discharge;
    double time;
} Discharges;

typedef struct {
    Domain domain;
    Discharges discharges;
    Flow flow;
    size_t count;
    Species species[MOST_SPECIES]; /* a parent comes before its children */
    const Owner *probes;

    Scheme scheme;
    Convection convection;
    double step; /* that is wanted */
    double courant_rate, diffusion_rate, peclet, longest_step, last_step;
    int damped_steps; /* of Crank-Nicolson, still to come */
    Solver *solver;
    DirectArgs lines;
    Peaks *peaks; /* on the device, like the next */
    double *norm;
    double tolerance;
    History history;
    bool has_failed;
} Plume;

static inline bool plume_is_steady(const Plume *p) { return domain_is_steady(&p->domain); }

// NOLINTBEGIN(bugprone-macro-parentheses): `s` is the name of a new variable
#define FOR_EACH_SPECIES(s, p) for (Species *s = (p)->species; s < (p)->species + (p)->count; s++)
// NOLINTEND(bugprone-macro-parentheses)

/* ---- keys.c ---- */
extern const SectionSpec *const plume_schema[];
extern const char plume_starter[];
extern const char *const scheme_names[SCHEME_COUNT + 1];

/* ---- species.c ---- */
Status plume_adapt(Context *ctx, const Ini *ini, Model *model);
Status plume_list_species(Plume *p);

/* ---- flow.c ---- */
Status flow_read(Plume *p);     /* it may leave cells out, so it comes before the mesh */
Status flow_complete(Plume *p); /* once there are ports */
Status flow_set_time(Plume *p, double time);

/* The greatest of a limit over the species and the run. */
Status flow_find_limit(Plume *p, TransportLimit limit, double *greatest);

/* ---- setup.c ---- */
Footprint plume_footprint(const Case *input);
Status plume_create(const Setup *setup, void **self, Offer *offer);

/* ---- scheme.c ---- */
Status scheme_choose(Plume *p);
Status scheme_prepare(Plume *p);

/* ---- stages.c: launches that the schemes share ---- */

/* A species with one of its buffers as the value, all terms on, and nothing to book, add or assemble. */
Transport species_at(const Plume *p, const Species *s, int buffer);

Status plume_set_time(Plume *p, double time, int buffer);
void species_settle(const Plume *p, const Transport *t);
void species_assemble(const Plume *p, const Species *s, Transport *t);
void species_book(const Plume *p, const Species *s, const Transport *t);
void plume_observe(Plume *p, double time);

/* ---- explicit.c ---- */
Status step_explicitly(Plume *p, Scheme scheme, double start, double end);
Status step_by_leap(Plume *p, double start, double end);

/* ---- implicit.c ---- */
Status step_implicitly(Plume *p, double start, double end);
Status step_by_adi(Plume *p, double start, double end);
Status approach_steady_state(Plume *p, rhei_progress *progress);

/* ---- report.c ---- */
Status plume_report(void *self, Results *results);

#endif
