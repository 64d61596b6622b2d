/* Weirs and culverts. Their kernels run before the step, so that it only has to read what they have found. */
#ifndef RHEI_KERNELS_SW_WORKS_H
#define RHEI_KERNELS_SW_WORKS_H

#include "kernels/shallow_water/step.h"
#include "kernels/team.h"

/* ---- Weirs ---- */

/* A face with flow from the first side to the second. Levels count from the crest. */
typedef struct {
    real head, tail;
    real arriving, leaving; /* m^2/s in the two cells */
    real celerity;
} SwDrop;

/* What the law passes if q crosses the face, and so sends a wave into either cell. Drowning follows Villemonte (1947),
 * with 3/8 for his 0.385. */
KERNEL_FN real sw_weir_law(SwDrop drop, real coefficient, real q)
{
    const real head = real_max(drop.head + (drop.arriving - q) / drop.celerity, SW_TINY);
    const real ratio = real_clamp((drop.tail + (q - drop.leaving) / drop.celerity) / head, 0, 1);
    const real eighth = real_sqrt(real_sqrt(real_sqrt(1 - ratio * real_sqrt(ratio))));
    return coefficient * head * real_sqrt(head) * eighth * eighth * eighth;
}

/* By bisection, since the law's slope is infinite where the levels meet. */
KERNEL_FN real sw_weir_discharge(SwDrop drop, real coefficient, real most)
{
    real low = 0, high = most;
    FOR_ROLLED (halving, BY_PRECISION(36, 24)) {
        const real q = REAL(0.5) * (low + high);
        const bool passes_more = sw_weir_law(drop, coefficient, q) > q;
        low = passes_more ? q : low;
        high = passes_more ? high : q;
    }
    return low;
}

/* The momentum flux of a cell that gives q, or takes -q. `inside.u` points at the face. */
KERNEL_FN real sw_weir_thrust(real gravity, SwEdge inside, real q)
{
    if (q < 0)
        return sw_inflow_flux(gravity, inside, -q, 0).left;
    return q * inside.u + (real_sqrt(gravity * inside.h) + real_abs(inside.u)) * (inside.h * inside.u - q);
}

/* A weir never passes more than the open face would, which keeps depths positive. */
KERNEL_FN void sw_weirs(const SwFields *f, int64_t index, int64_t unused)
{
    (void)unused;
    if (f->plan->scales.dt == 0)
        return;
    SwWeir *weir = &f->weirs[index];
    const real gravity = f->plan->scales.gravity;
    const int64_t behind = layout_neighbour(&f->layout, weir->cell, weir->side);
    const SwEdge left = sw_edge(sw_predict_at(f, f->plan, behind), side_opposite(weir->side));
    SwEdge right = sw_edge(sw_predict_at(f, f->plan, weir->cell), weir->side);
    const real open = sw_flux(gravity, left, right, f->bed[weir->cell] - f->bed[behind], SW_UNEVEN_BED).mass;
    const real over_left = (f->bed[behind] - (real)weir->crest) + left.h,
               over_right = (f->bed[weir->cell] - (real)weir->crest) + right.h;
    const real celerity = real_sqrt(gravity * real_max(real_max(left.h, right.h), SW_DRY));
    const SwDrop forward = {over_left, over_right, left.h * left.u, right.h * right.u, celerity},
                 backward = {over_right, over_left, -right.h * right.u, -left.h * left.u, celerity};
    const SwDrop drop = open > 0 ? forward : backward;
    const real size = drop.head > 0 ? sw_weir_discharge(drop, (real)weir->coefficient, real_abs(open)) : 0;
    const real q = open > 0 ? size : -size;
    weir->mass = q;
    weir->shear = q * (q > 0 ? left.v : right.v);
    weir->left = sw_weir_thrust(gravity, left, q);
    right.u = -right.u;
    weir->right = sw_weir_thrust(gravity, right, -q);
}

/* ---- Culverts ---- */

typedef struct {
    int64_t cell; /* -1 for one that this rank does not hold */
    int64_t seen; /* where it is read */
    double gain;  /* m in this step */
} SwMouthCell;

typedef struct {
    int64_t first, count; /* among the cells of all mouths */
    double invert;        /* m above the datum */
} SwMouth;

typedef struct {
    SwMouth from, to;
    double width, height, barrels, length, manning, entrance_loss;
    double most_share; /* of a cell's water, that one step may take */
    bool is_round, has_flap;
    double flow; /* m^3/s in the planned step */
} SwCulvert;

typedef struct {
    SwFields fields;
    SwState seen; /* with seen_bed, the mirror of a split flood; otherwise NULL */
    const real *seen_bed;
    SwCulvert *culverts;
    SwMouthCell *cells;
    int64_t culvert_count, cell_count;
} SwCulvertArgs;

/* x^power for x >= 0 and power < 2, from square roots alone, which all back ends round alike. */
KERNEL_FN double sw_power(double x, double power)
{
    double product = 1;
    FOR_ROLLED (bit, 24) {
        product *= power >= 1 ? x : 1;
        power = 2 * (power >= 1 ? power - 1 : power);
        x = sqrt(x);
    }
    return product;
}

/* m^3/s into one barrel, by Boyd (1987). */
KERNEL_FN double sw_inlet_control(const SwCulvert *c, double gravity, double head)
{
    const double e = head / c->height, scale = sqrt(gravity * c->height) * c->height * c->width;
    return scale * (c->is_round ? fmin(0.421 * sw_power(e, 1.63), 0.530 * sw_power(e, 0.63))
                                : fmin(0.544 * e * sqrt(e), 0.702 * sw_power(e, 0.61)));
}

/* The same from the losses at the entrance, along the barrel and at the exit. A pipe that runs part full has the area
 * and the hydraulic radius of Hager (2010). */
KERNEL_FN double sw_outlet_control(const SwCulvert *c, double gravity, double depth, double fall)
{
    const double y = depth / c->height, d = c->height, quarter_pi = 0.78539816339744831;
    const double area =
        c->is_round ? d * d * fmin(4 * y * sqrt(y) * (1 - y / 4 - 0.16 * y * y) / 3, quarter_pi) : c->width * depth;
    const double radius =
        c->is_round ? d * fmin(0.4 * sw_power(y, 0.8), 0.25) : area / (2 * depth + (y < 1 ? 1 : 2) * c->width);
    const double friction = 2 * gravity * c->manning * c->manning * c->length / sw_power(radius, 4.0 / 3);
    return area * sqrt(2 * gravity * fmax(fall, 0.0) / (1 + c->entrance_loss + friction));
}

typedef struct {
    double depths; /* m, summed over its cells */
    double level;  /* of its water, or of its lowest bed */
} SwPool;

KERNEL_FN double sw_seen_depth(const SwCulvertArgs *args, int64_t k)
{
    return (args->seen.h ? args->seen.h : sw_state(&args->fields, args->fields.plan->odd).h)[args->cells[k].seen];
}

KERNEL_FN SwPool sw_pool(const SwCulvertArgs *args, SwMouth mouth)
{
    double depths = 0, moment = 0, lowest = HUGE_VAL;
    FOR_ROLLED (k, mouth.count) {
        const double h = sw_seen_depth(args, mouth.first + k), z = args->seen_bed[args->cells[mouth.first + k].seen];
        depths += h;
        moment += h * (z + h);
        lowest = fmin(lowest, z);
    }
    const SwPool pool = {depths, depths > 0 ? moment / depths : lowest};
    return pool;
}

/* m^3/s from one level to a lower one. */
KERNEL_FN double sw_culvert_law(const SwCulvert *c, double gravity, SwMouth inlet, SwMouth outlet, double up,
                                double down)
{
    const double head = up - fmax(inlet.invert, outlet.invert);
    if (!(head > (double)SW_DRY))
        return 0;
    const double depth = fmin(fmax(down - outlet.invert, 2 * head / 3), c->height);
    return c->barrels * fmin(sw_inlet_control(c, gravity, up - inlet.invert),
                             sw_outlet_control(c, gravity, depth, up - fmax(down, outlet.invert + depth)));
}

/* No step takes more than a share of the water, or of what would make the levels equal. */
KERNEL_FN void sw_plan_culvert(const SwCulvertArgs *args, SwCulvert *c)
{
    const SwScales *k = &args->fields.plan->scales;
    const SwPool first = sw_pool(args, c->from), second = sw_pool(args, c->to);
    const bool forward = first.level > second.level;
    const SwMouth inlet = forward ? c->from : c->to, outlet = forward ? c->to : c->from;
    const SwPool up = forward ? first : second, down = forward ? second : first;
    const double per_flow = (double)k->dt / ((double)k->dx * (double)k->dy);
    const double even = (up.level - down.level) / (1 / (double)inlet.count + 1 / (double)outlet.count);
    const double wanted =
        forward || !c->has_flap ? per_flow * sw_culvert_law(c, k->gravity, inlet, outlet, up.level, down.level) : 0;
    const double moved = fmin(wanted, c->most_share * fmin(up.depths, even));
    c->flow = (forward ? moved : -moved) / per_flow;
    FOR_ROLLED (i, inlet.count)
        args->cells[inlet.first + i].gain = moved > 0 ? -moved * sw_seen_depth(args, inlet.first + i) / up.depths : 0;
    FOR_ROLLED (i, outlet.count)
        args->cells[outlet.first + i].gain = moved / (double)outlet.count;
}

/* Water leaves with its momentum, and arrives without any. The depth does not depend on the carry, which ranks do not
 * share. */
KERNEL_FN void sw_pour(const SwFields *f, int64_t cell, real gain)
{
    const SwState state = sw_state(f, f->plan->odd);
    const SwCell old = sw_load(state, cell);
    const real h = old.h + gain, kept = gain < 0 ? h / old.h : 1;
    if (f->carry)
        f->carry[cell] += gain - (h - old.h);
    sw_store(state, cell, sw_rest_if_dry(h, kept * old.qx, kept * old.qy));
}

/* Mouths may share cells, so one thread pours for all. */
KERNEL_FN void sw_culverts(const SwCulvertArgs *args, Team team)
{
    if (args->fields.plan->scales.dt == 0)
        return;
    for (int64_t c = team.rank; c < args->culvert_count; c += team.size)
        sw_plan_culvert(args, &args->culverts[c]);
    team_sync();
    if (team.rank != 0)
        return;
    FOR_ROLLED (k, args->cell_count)
        if (args->cells[k].cell >= 0)
            sw_pour(&args->fields, args->cells[k].cell, (real)args->cells[k].gain);
}

#endif
