/* The family of kernels of potential flow, div(density grad potential) = 0, by bilinear elements on the nodes.
 *
 * Densities are over that at rest. Those of a gas are constant in an element, and follow its speed by iteration.
 * Where the flow is supersonic they lean upstream, which is Hafez, South and Murman's (1979) artificial
 * compressibility.
 */
#ifndef RHEI_KERNELS_POTENTIAL_H
#define RHEI_KERNELS_POTENTIAL_H

#include "kernels/volumes/balance.h"
#include "kernels/volumes/element.h"

typedef enum { POTENTIAL_FIXED = 1, POTENTIAL_FLUX } PotentialPort; /* the potential; inflow per area */

enum { ELEMENT_PAIRS = 6, MOST_MACH = 2 };

/* At rest. */
typedef struct {
    bool is_gas;
    double density, pressure;
    double sound_speed, heat_ratio; /* of a gas */
    double gravity;                 /* for the head of a liquid */
} Fluid;

/* The state of a cascade, and the speed to which pressures refer. */
typedef struct {
    double outlet_v, correction, reference_speed;
} PotentialScalars;

typedef struct {
    Balance b;
    Fluid fluid;
    bool by_centres; /* one point of quadrature, as Soulis has it, in place of four */
    /* By element, at its first node: */
    real *couplings; /* six fields, of the pairs of its corners */
    real *density, *fresh,
        *leaning; /* as used, as it follows from the speed, and how far it leans; NULL for a liquid */
    double relaxation, leaning_factor;
    const real *is_wall; /* by rim_index */
    /* A cascade also has the flow that a unit of v at the outlet adds. */
    real *unit;
    int64_t trailing_edge;
    PotentialScalars *scalars;
} Potential;

/* ---- The fluid at a speed ---- */

KERNEL_FN double fluid_temperature(const Fluid *f, double speed)
{
    const double ratio = speed / f->sound_speed, coldest = 1 / (1 + 0.5 * (f->heat_ratio - 1) * MOST_MACH * MOST_MACH);
    return real_max(1 - 0.5 * (f->heat_ratio - 1) * ratio * ratio, coldest);
}

KERNEL_FN double fluid_density(const Fluid *f, double speed)
{
    return f->is_gas ? pow(fluid_temperature(f, speed), 1 / (f->heat_ratio - 1)) : 1;
}

KERNEL_FN double fluid_mach(const Fluid *f, double speed)
{
    return real_min(speed / (f->sound_speed * sqrt(fluid_temperature(f, speed))), MOST_MACH);
}

KERNEL_FN double fluid_pressure(const Fluid *f, double speed)
{
    return f->is_gas ? f->pressure * fluid_density(f, speed) * fluid_temperature(f, speed)
                     : f->pressure - 0.5 * f->density * speed * speed;
}

/* ---- Assembly ---- */

KERNEL_FN int corner_pair(int a, int b)
{
    return (a ^ b) == 1 ? a >> 1 : (a ^ b) == 2 ? 2 + (a & 1) : a == 0 || b == 0 ? 4 : 5;
}

/* Runs over the elements. */
KERNEL_FN void potential_couple(const Potential *p, int64_t i, int64_t j)
{
    const Mesh *m = &p->b.mesh;
    const double apart = p->by_centres ? 0 : 0.5 / sqrt(3.0);
    double sums[ELEMENT_PAIRS] = {0, 0, 0, 0, 0, 0};
    FOR_ROLLED (point, ELEMENT_CORNERS) {
        const Shapes shapes =
            element_shapes(m, 0.5 + (point & 1 ? apart : -apart), 0.5 + (point >> 1 ? apart : -apart), i, j);
        FOR_UNROLLED (a, ELEMENT_CORNERS)
            FOR_UNROLLED (b, ELEMENT_CORNERS)
                if (a < b)
                    sums[corner_pair(a, b)] -=
                        0.25 * shapes.volume * (shapes.x[a] * shapes.x[b] + shapes.y[a] * shapes.y[b]);
    }
    FOR_UNROLLED (pair, ELEMENT_PAIRS)
        p->couplings[pair * m->layout.size + mesh_cell(m, i, j)] = sums[pair];
}

/* Over the one or two elements that have the link. Those beyond the grid have no couplings. */
KERNEL_FN double potential_conductance(const Potential *p, int link, int64_t cell)
{
    const Layout *layout = &p->b.mesh.layout;
    double sum = 0;
    FOR_UNROLLED (own, ELEMENT_CORNERS) {
        const int column = (own & 1) + link_di(link), row = (own >> 1) + link_dj(link);
        const int64_t element = cell - (own & 1) - (own >> 1) * layout->stride;
        if (column >= 0 && column <= 1 && row >= 0 && row <= 1)
            sum += (p->density ? p->density[element] : 1) *
                   p->couplings[corner_pair(own, column + 2 * row) * layout->size + element];
    }
    return sum;
}

/* The fluid runs up the potential, so what the Balance takes for an inflow is here the outflow. */
KERNEL_FN void potential_assemble(const Potential *p, int64_t i, int64_t j)
{
    const Balance *b = &p->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    Equation sums = {0, 0, 0, 0};
    FOR_UNROLLED (link, LINK_COUNT) {
        const double conductance = potential_conductance(p, link, cell);
        sums.inflow += conductance * (b->value[layout_linked(&b->mesh.layout, cell, link)] - b->value[cell]);
        equation_link(b, &sums, link, conductance, conductance, i, j);
    }
    equation_store(b, sums, i, j);
}

KERNEL_FN void potential_impose(const Potential *p, int64_t k, int64_t unused)
{
    (void)unused;
    if (p->b.ports[k].holds)
        port_hold(&p->b, k, p->b.given[k].value[0], 0, 0);
}

/* Adds the given flows to the right side, and books all. */
KERNEL_FN void potential_ports(const Potential *p, int64_t first, int64_t unused)
{
    (void)unused;
    const Balance *b = &p->b;
    const Port *ports = b->ports;
    if (!ports[first].leads)
        return;
    const int64_t cell = port_cell(b, &ports[first]);
    int64_t holder = NO_PORT;
    double lacking = 0;
    FOR_EACH_PORT (k, ports, first) {
        holder = ports[k].holds ? k : holder;
        const double inflow = ports[k].kind == POTENTIAL_FLUX ? ports[k].area * b->given[k].value[0] : 0;
        if (!ports[k].holds)
            port_book(b, k, inflow, 0);
        lacking -= inflow;
    }
    if (holder == NO_PORT) {
        b->rhs[cell] += lacking;
        return;
    }
    FOR_UNROLLED (link, LINK_COUNT)
        lacking += potential_conductance(p, link, cell) *
                   (b->value[layout_linked(&b->mesh.layout, cell, link)] - b->value[cell]);
    port_book(b, holder, lacking, 0);
}

KERNEL_FN void potential_correct(const Potential *p, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&p->b.mesh, i, j);
    p->b.value[cell] += is_held(&p->b, cell) ? 0 : p->b.change[cell];
}

/* ---- Kutta's condition: the flow leaves both sides of a blade at one speed ---- */

KERNEL_FN double trailing_speed(const Potential *p, const real *potential, int64_t j)
{
    const Mesh *m = &p->b.mesh;
    const int64_t i = p->trailing_edge, cell = mesh_cell(m, i, j);
    const double dx = mesh_x(m, i, j) - mesh_x(m, i - 1, j), dy = mesh_y(m, i, j) - mesh_y(m, i - 1, j);
    return (potential[cell] - potential[cell - 1]) / sqrt(dx * dx + dy * dy);
}

KERNEL_FN double trailing_difference(const Potential *p, const real *potential)
{
    return trailing_speed(p, potential, p->b.mesh.layout.ny - 1) - trailing_speed(p, potential, 0);
}

/* Finds how much of the unit flow to add. */
KERNEL_FN void potential_kutta(const Potential *p, Team team)
{
    if (team.rank != 0)
        return;
    p->scalars->correction = -trailing_difference(p, p->b.value) / trailing_difference(p, p->unit);
    p->scalars->outlet_v += p->scalars->correction;
}

/* ---- The density of a gas; both run over the elements ---- */

KERNEL_FN Peaks potential_expand(const Potential *p, int64_t i, int64_t j)
{
    const Mesh *m = &p->b.mesh;
    const Shapes shapes = element_shapes(m, 0.5, 0.5, i, j);
    const Vector velocity = element_gradient(m, &shapes, p->b.value, i, j);
    const double speed = sqrt(velocity.x * velocity.x + velocity.y * velocity.y), mach = fluid_mach(&p->fluid, speed),
                 onset = 0.95;
    p->fresh[mesh_cell(m, i, j)] = fluid_density(&p->fluid, speed);
    p->leaning[mesh_cell(m, i, j)] = mach > onset ? p->leaning_factor * (1 - onset * onset / (mach * mach)) : 0;
    return peaks_of(mach + 0 * speed, 0, 0);
}

KERNEL_FN Peaks potential_relax(const Potential *p, int64_t i, int64_t j)
{
    const Mesh *m = &p->b.mesh;
    const int64_t cell = mesh_cell(m, i, j), above = cell + m->layout.stride;
    const real *potential = p->b.value;
    const int64_t back = potential[cell + 1] + potential[above + 1] >= potential[cell] + potential[above] ? -1 : 1;
    const int64_t upstream = element_exists(m, i + back, j) ? cell + back : cell;
    const double wanted =
        p->fresh[cell] - real_max(p->leaning[cell], p->leaning[upstream]) * (p->fresh[cell] - p->fresh[upstream]);
    const double change = wanted - p->density[cell];
    p->density[cell] += p->relaxation * change;
    return peaks_of(change, 0, 0);
}

/* ---- Output ---- */

typedef struct {
    double x, y, potential;
} Slopes;

/* By the index along an axis: central, or of second order from one side. */
KERNEL_FN Slopes node_slopes(const Potential *p, int back, int64_t i, int64_t j)
{
    const Mesh *m = &p->b.mesh;
    const int64_t index = back == LINK_WEST ? i : j, count = back == LINK_WEST ? m->layout.nx : m->layout.ny;
    const int inward = index == 0 ? 1 : index + 1 == count ? -1 : 0;
    Slopes slopes = {0, 0, 0};
    FOR_UNROLLED (k, 2) {
        const int64_t steps = !inward ? 2 * k - 1 : count > 2 ? (k + 1) * inward : inward;
        const double weight = !inward ? k - 0.5 : (count <= 2 ? 0.5 : k ? -0.5 : 2) * inward;
        const int64_t column = i - steps * link_di(back), row = j - steps * link_dj(back);
        slopes.x += weight * (mesh_x(m, column, row) - mesh_x(m, i, j));
        slopes.y += weight * (mesh_y(m, column, row) - mesh_y(m, i, j));
        slopes.potential += weight * (p->b.value[mesh_cell(m, column, row)] - p->b.value[mesh_cell(m, i, j)]);
    }
    return slopes;
}

KERNEL_FN bool is_on_wall(const Potential *p, int back, int64_t i, int64_t j)
{
    const Mesh *m = &p->b.mesh;
    const int side = mesh_ends(m, back, i, j) ? back : back + 1;
    return mesh_ends(m, side, i, j) && p->is_wall[rim_index(&m->layout, side, i, j)] != 0;
}

/* On a wall it is tangential, and where two meet it is 0. */
KERNEL_FN Vector node_velocity(const Potential *p, int64_t i, int64_t j)
{
    const Slopes a = node_slopes(p, LINK_WEST, i, j), b = node_slopes(p, LINK_SOUTH, i, j);
    const bool along_i = is_on_wall(p, LINK_SOUTH, i, j), along_j = is_on_wall(p, LINK_WEST, i, j);
    const Slopes wall = {along_i ? a.x : b.x, along_i ? a.y : b.y,
                         along_i && along_j ? 0
                         : along_i          ? a.potential
                                            : b.potential};
    const double per_length = wall.potential / (wall.x * wall.x + wall.y * wall.y), jacobian = a.x * b.y - b.x * a.y;
    const Vector velocity = {
        along_i || along_j ? per_length * wall.x : (b.y * a.potential - a.y * b.potential) / jacobian,
        along_i || along_j ? per_length * wall.y : (a.x * b.potential - b.x * a.potential) / jacobian};
    return velocity;
}

/* The mean speed of the first column. */
KERNEL_FN void potential_refer(const Potential *p, Team team)
{
    const int64_t count = p->b.mesh.layout.ny;
    const int lanes = team_lanes(count);
    for (int lane = team.rank; lane < lanes; lane += team.size) {
        double sum = 0;
        for (int64_t j = lane; j < count; j += TEAM_SIZE) {
            const Vector velocity = node_velocity(p, 0, j);
            sum += (j == 0 || j + 1 == count ? 0.5 : 1) * sqrt(velocity.x * velocity.x + velocity.y * velocity.y);
        }
        team.partial[lane] = sum;
    }
    const double total = team_total(team, lanes);
    if (team.rank == 0)
        p->scalars->reference_speed = total / (double)(count - 1);
}

typedef enum {
    POTENTIAL_VALUE,
    POTENTIAL_U,
    POTENTIAL_V,
    POTENTIAL_SPEED,
    POTENTIAL_PRESSURE,
    POTENTIAL_COEFFICIENT,
    POTENTIAL_HEAD,
    POTENTIAL_DENSITY,
    POTENTIAL_MACH,
    POTENTIAL_QUANTITY_COUNT
} PotentialQuantity;

KERNEL_FN double potential_quantity(const Potential *p, int quantity, int64_t i, int64_t j)
{
    const Fluid *f = &p->fluid;
    const Vector velocity = node_velocity(p, i, j);
    const double speed = sqrt(velocity.x * velocity.x + velocity.y * velocity.y),
                 reference = p->scalars->reference_speed;
    switch (quantity) {
    case POTENTIAL_VALUE: return p->b.value[mesh_cell(&p->b.mesh, i, j)];
    case POTENTIAL_U: return velocity.x;
    case POTENTIAL_V: return velocity.y;
    case POTENTIAL_SPEED: return speed;
    case POTENTIAL_DENSITY: return f->density * fluid_density(f, speed);
    case POTENTIAL_MACH: return fluid_mach(f, speed);
    default: break;
    }
    const double pressure = fluid_pressure(f, speed);
    if (quantity == POTENTIAL_COEFFICIENT)
        return (pressure - fluid_pressure(f, reference)) /
               (0.5 * f->density * fluid_density(f, reference) * reference * reference);
    return quantity == POTENTIAL_HEAD ? pressure / (f->density * f->gravity) : pressure;
}

VIEW_KERNELS(potential, Potential)

#endif
