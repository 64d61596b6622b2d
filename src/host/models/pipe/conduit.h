/* What the files of the pipe model share. */
#ifndef RHEI_MODELS_PIPE_CONDUIT_H
#define RHEI_MODELS_PIPE_CONDUIT_H

#include "kernels/pipe.h"
#include "models/model.h"

typedef struct {
    const Section *section;
    Owner owner;
    double start, length, diameter, area; /* m, m2 */
    double given_speed, speed;            /* m/s, before and after fitting it to the step */
    double friction;                      /* Darcy's factor */
    int64_t first, reaches;               /* its first node, and the whole reaches after that */
    bool warned_of_rating;
} Pipe;

/* How the line is cut up in space and time. */
typedef struct {
    Pipe *pipes;
    size_t count;
    int64_t nodes;
    double step;    /* s */
    double courant; /* of the staggered scheme; 0 for characteristics */
} Division;

typedef struct {
    Context *ctx;
    const Case *input;
    Device *device;
    const double *positions; /* m */
    Division division;
    const Section *ends[PIPE_SIDES];
    double gravity;
    double discharge, heads[PIPE_SIDES]; /* at time 0 */
    Pipeline line;
    /* The host's copies of its arrays, as last read: */
    Reach *reaches;
    double *elevation;
    PipeNode *nodes;
    Envelope *envelope;
    bool warned_of_vapour;
} Conduit;

extern const SectionSpec *const conduit_schema[];
extern const char conduit_starter[];

/* ---- division.c ---- */
Status division_read(Context *ctx, const Case *input, Division *division);
Status conduit_lay_out(Context *ctx, const Case *input, Grid *grid);

static inline double reach_length(const Division *division, const Pipe *pipe)
{
    return pipe->length / ((double)pipe->reaches + (division->courant > 0 ? 0.5 : 0));
}

/* ---- steady.c ---- */

/* Sets the discharge, the heads at the ends, and the pipes' friction factors. */
Status conduit_find_steady_flow(Conduit *conduit);

/* Q^2 / dH of a valve at opening 1. */
Status conduit_rate_valve(const Conduit *conduit, PipeSide side, double *conductance);

/* Head lost per metre and per Q |Q|. */
double pipe_resistance(const Conduit *conduit, const Pipe *pipe);

static inline PipeEndKind end_kind(const Conduit *conduit, PipeSide side)
{
    return (PipeEndKind)section_value(conduit->ends[side], "type")->choice;
}

static inline const Pipe *pipe_at_end(const Conduit *conduit, PipeSide side)
{
    return &conduit->division.pipes[side == PIPE_UPSTREAM ? 0 : conduit->division.count - 1];
}

/* ---- setup.c ---- */
Status conduit_create(const Setup *setup, void **self, Offer *offer);

#endif
