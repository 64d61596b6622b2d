/* Checks that a scheme suits its case, finds its step, and gives it its memory. */
#include "models/transport/plume.h"

enum { LEAST_STEPS = 100, LEAST_IMPLICIT_STEPS = 200 };
static const double safety = 0.9;

typedef enum { NO_MATRIX, DIAGONAL, LINES, SOLVER } Algebra;

typedef struct {
    int buffers;
    Algebra algebra;
    TransportLimit limit;
    Convection convection;
    bool has_limit, takes_convection;
} Traits;

static const Traits all_traits[SCHEME_COUNT] = {
    [SCHEME_BOUNDED] = {3, NO_MATRIX, LIMIT_BOUNDED, CONVECTION_KOREN, true, true},
    [SCHEME_EULER] = {1, NO_MATRIX, LIMIT_CENTRED, CONVECTION_CENTRAL, true},
    [SCHEME_UPWIND] = {1, NO_MATRIX, LIMIT_MONOTONE, CONVECTION_UPWIND, true},
    [SCHEME_LAX] = {1, NO_MATRIX, LIMIT_LAX, CONVECTION_CENTRAL, true},
    [SCHEME_LEAPFROG] = {3, DIAGONAL, LIMIT_COURANT, CONVECTION_CENTRAL, true},
    [SCHEME_DUFORT_FRANKEL] = {3, DIAGONAL, LIMIT_COURANT, CONVECTION_CENTRAL, true},
    [SCHEME_CRANK_NICOLSON] = {2, SOLVER, LIMIT_COURANT, CONVECTION_CENTRAL, false, true},
    [SCHEME_BACKWARD_EULER] = {2, SOLVER, LIMIT_COURANT, CONVECTION_CENTRAL, false, true},
    [SCHEME_LAX_WENDROFF] = {2, NO_MATRIX, LIMIT_LAX, CONVECTION_CENTRAL, true},
    [SCHEME_MACCORMACK] = {2, NO_MATRIX, LIMIT_MONOTONE, CONVECTION_CENTRAL, true},
    [SCHEME_RUNGE_KUTTA] = {4, NO_MATRIX, LIMIT_RUNGE_KUTTA, CONVECTION_CENTRAL, true, true},
    [SCHEME_ADI] = {1, LINES, LIMIT_COURANT, CONVECTION_CENTRAL, false, true},
    [SCHEME_SPLIT] = {3, LINES, LIMIT_BOUNDED, CONVECTION_KOREN, true},
};

static Traits traits_of(const Plume *p)
{
    Traits traits = all_traits[p->scheme];
    if (plume_is_steady(p))
        return (Traits){1, SOLVER, .convection = traits.convection, .takes_convection = p->scheme == SCHEME_BOUNDED};
    if (p->scheme == SCHEME_RUNGE_KUTTA && p->convection != CONVECTION_CENTRAL)
        traits.limit = LIMIT_BOUNDED;
    return traits;
}

static bool any_species_has(const Plume *p, const char *key)
{
    for (size_t k = 0; k < p->count; k++)
        if (!value_is_zero(section_value(p->species[k].section, key)))
            return true;
    return false;
}

/* NULL, or why the scheme does not suit the case. */
static const char *objection(const Plume *p)
{
    const Grid *grid = p->domain.grid;
    const Section *physics = p->species->section;
    const bool has_tensor = !grid->is_line && (section_value(physics, "transverse_diffusivity") ||
                                               section_value(physics, "transverse_dispersivity"));
    const bool spreads = any_species_has(p, "diffusivity") || any_species_has(p, "diffusivity_y") ||
                         any_species_has(p, "dispersivity") || has_tensor;
    const bool averages = p->scheme == SCHEME_LAX || p->scheme == SCHEME_LAX_WENDROFF;
    if (plume_is_steady(p) && p->scheme != SCHEME_BOUNDED && p->scheme != SCHEME_UPWIND)
        return "steps through time, and a case without [time] is steady; choose its differences with convection";
    if (section_value(physics, "flux")->choice == 1 && traits_of(p).algebra == SOLVER)
        return "is implicit here, and flux = burgers needs an explicit one over time";
    if (p->scheme == SCHEME_LEAPFROG && spreads)
        return "is always unstable with diffusion; its stable form is dufort-frankel";
    if (averages && (spreads || any_species_has(p, "decay") || p->discharges.is_stored))
        return "is for advection alone: its averaging is unstable with diffusion or decay. Use maccormack, or "
               "dufort-frankel";
    if (averages && (grid_is_stretched(grid) || grid->axisymmetric || p->flow.capacity.cells))
        return "needs equal cells of equal capacity";
    if (traits_of(p).algebra == LINES && (grid->nodes || has_tensor))
        return "solves along the axes, so it cannot take a fitted grid or dispersion that follows the flow; use "
               "crank-nicolson";
    if (p->scheme == SCHEME_ADI && (convection_is_wide(p->convection) || section_value(physics, "flux")->choice == 1))
        return "needs a linear flux of three points; split is the bounded form of it";
    return NULL;
}

static Status reject_scheme(const Plume *p, const char *why)
{
    return REJECT(p->domain.ctx, case_value(p->domain.input, "solver", "scheme")->place, "scheme = %s %s",
                  scheme_names[p->scheme], why);
}

Status scheme_choose(Plume *p)
{
    const Section *solver = case_section(p->domain.input, "solver");
    const Value *convection = section_value(solver, "convection"), *method = section_value(solver, "method");
    p->scheme = (Scheme)section_value(solver, "scheme")->choice;
    p->convection = convection ? (Convection)convection->choice : all_traits[p->scheme].convection;
    const Traits traits = traits_of(p);
    const Value *stray = convection && !traits.takes_convection ? convection
                         : method && traits.algebra != SOLVER   ? method
                                                                : NULL;
    if (stray)
        return REJECT(p->domain.ctx, stray->place, "scheme = %s takes no %s", scheme_names[p->scheme],
                      stray->key->name);
    if (p->convection == CONVECTION_KOREN && traits.algebra == SOLVER)
        p->convection = CONVECTION_VAN_LEER;
    const Value *tolerance = section_value(solver, "tolerance");
    p->tolerance = tolerance                                                          ? tolerance->numbers[0]
                   : p->convection == CONVECTION_VAN_LEER && !p->domain.grid->is_line ? 1e-8
                                                                                      : 1e-10;
    return objection(p) ? reject_scheme(p, objection(p)) : RHEI_OK;
}

/* ---- The step ---- */

static Status find_step(Plume *p, Traits traits)
{
    Clock *clock = &p->domain.clock;
    double rate = p->courant_rate;
    if (traits.limit != LIMIT_COURANT)
        TRY(flow_find_limit(p, traits.limit, &rate));
    if (isinf(rate))
        return reject_scheme(
            p, "takes central differences forward in time, which is always unstable without diffusion; use upwind");
    if (traits.has_limit)
        TRY(clock_check_stable(clock, scheme_names[p->scheme], 1 / rate));
    if (traits.algebra == DIAGONAL) /* stable with any diffusion number, but right only with a small one */
        TRY(flow_find_limit(p, LIMIT_MONOTONE, &rate));
    p->step = fmin(safety / rate, isinf(clock->longest)
                                      ? clock->end / (traits.algebra < LINES ? LEAST_STEPS : LEAST_IMPLICIT_STEPS)
                                      : clock->end);
    if (!traits.has_limit && !isinf(clock->longest))
        p->step = clock->longest;
    return clock_is_fixed(clock) ? RHEI_OK : clock_check_stable(clock, scheme_names[p->scheme], p->step);
}

static void warn_of_errors(const Plume *p)
{
    const Place place = case_value(p->domain.input, "solver", "scheme")->place;
    if (p->scheme == SCHEME_LAX)
        warn(p->domain.ctx, place,
             "scheme = lax adds a diffusivity of about dx^2/(2 dt), which grows as the step shrinks");
    else if (p->convection == CONVECTION_CENTRAL && p->peclet > 2 * (1 + 1e-9))
        warn(p->domain.ctx, place,
             "the cell Peclet number reaches %.3g; above 2, central differences make wiggles at a front", p->peclet);
}

/* ---- The matrix, which the species share ---- */

static Status check_anchor(const Plume *p, const Species *s)
{
    for (size_t k = 0; k < s->ports.list.count; k++) {
        const int kind = s->ports.list.items[k].kind;
        if (kind == TRANSPORT_FIXED || kind == TRANSPORT_INFLOW || kind == TRANSPORT_WELL)
            return RHEI_OK;
    }
    return s->t.exposure ? RHEI_OK
                         : REJECT(p->domain.ctx, s->section->place,
                                  "a steady %s needs a fixed value, an inflow or decay", s->name);
}

/* Lines carry a correction down the flow faster than points do. */
static Status create_solver(Plume *p)
{
    const Domain *domain = &p->domain;
    const Matrix matrix = {p->species->t.b.matrix, .unsymmetric = p->courant_rate > 0,
                           .stretched = p->courant_rate > 0 || mesh_shapes_vary(domain->grid)};
    const Stencil *a = &matrix.parts.a;
    const bool is_line = (a->layout.ny == 1 && !a->wrap.y) || (a->layout.nx == 1 && !a->wrap.x);
    const bool iterates = plume_is_steady(p) || convection_is_wide(p->convection) || p->species->t.dispersion.cross;
    SolverSettings settings = {is_line               ? METHOD_DIRECT
                               : p->courant_rate > 0 ? METHOD_MULTIGRID_BICGSTAB
                                                     : METHOD_MULTIGRID_CG};
    TRY(solver_settings(domain->ctx, case_section(domain->input, "solver"), &matrix, &settings));
    settings.tolerance = iterates ? 1e-2 : p->tolerance;
    settings.limit = iterates ? 2000 : settings.limit;
    Transport t = species_at(p, p->species, 0);
    t.implicit_x = t.implicit_y = 1;
    species_assemble(p, p->species, &t);
    return solver_create(domain->ctx, domain->device, &matrix, settings, &p->solver);
}

static void allocate(Plume *p, Traits traits)
{
    Device *device = p->domain.device;
    const Mesh *mesh = &p->domain.mesh;
    const MatrixShape shape = {true, mesh->weights, p->species->t.b.held, true, mesh->wrap};
    const Conductances matrix =
        traits.algebra == NO_MATRIX ? (Conductances){0} : conductances_create(device, mesh->layout, shape);
    double *rhs = vector_create(device, &mesh->layout),
           *change = traits.algebra >= LINES ? vector_create(device, &mesh->layout) : NULL;
    FOR_EACH_SPECIES (s, p) {
        s->t.b.matrix = matrix;
        s->t.b.rhs = rhs;
        s->t.b.change = change;
        for (int k = 1; k < traits.buffers; k++)
            s->buffers[k] = field_alloc(device, &mesh->layout);
    }
    if (traits.algebra == LINES)
        p->lines = direct_create(device, &matrix.a);
}

Status scheme_prepare(Plume *p)
{
    const Traits traits = traits_of(p);
    if (objection(p))
        return reject_scheme(p, objection(p));
    p->peaks = device_alloc(p->domain.device, 1, sizeof *p->peaks);
    p->norm = device_alloc(p->domain.device, 1, sizeof *p->norm);
    TRY(flow_find_limit(p, LIMIT_COURANT, &p->courant_rate));
    TRY(flow_find_limit(p, LIMIT_DIFFUSION, &p->diffusion_rate));
    TRY(flow_find_limit(p, LIMIT_PECLET, &p->peclet));
    if (!plume_is_steady(p))
        TRY(find_step(p, traits));
    FOR_EACH_SPECIES (s, p)
        if (plume_is_steady(p))
            TRY(check_anchor(p, s));
    warn_of_errors(p);
    allocate(p, traits);
    return traits.algebra == SOLVER ? create_solver(p) : RHEI_OK;
}
