/* The shallow-water equations, as arithmetic on one cell or one face. With bed z, depth h, level
 * eta = z + h, velocity u, discharge q = h u, Manning's n, supply R and infiltration f:
 *
 *     dh/dt + div q = R - f
 *     dq/dt + div(q u) + g h grad eta = -g n^2 |q| q / h^(7/3)
 *
 * MUSCL-Hancock with an HLL flux, on the hydrostatic reconstruction of Chen and Noelle (2017). The
 * level is never formed, only its differences. Sums are grouped so that a mirrored or transposed problem
 * meets the same roundings. Nothing branches but on `terms`, so loops over these functions vectorise.
 */
#ifndef RHEI_KERNELS_SW_SCHEME_H
#define RHEI_KERNELS_SW_SCHEME_H

#include "kernels/real.h"

#define SW_DRY REAL(1e-6)   /* m: a cell with no more than this keeps its water, at rest */
#define SW_TINY REAL(1e-20) /* keeps 0/0 out of dry faces */

#define SW_RATION REAL(0.95) /* of its water, that the caps of a cell add up to: no step can make a depth negative */

/* The terms that a run needs; each includes those before it. One that is left out would come to 0. */
typedef enum { SW_LEVEL_BED, SW_UNEVEN_BED, SW_FRICTION } SwTerms;

/* The first has no slopes: it is quick, and smears fronts. */
typedef enum { SW_SECOND_ORDER, SW_FIRST_ORDER } SwOrder;

/* What is the same for all cells during a step. */
typedef struct {
    real gravity;
    real dx, dy, per_dx, per_dy;
    real dt, rx, ry; /* rx = dt/dx */
} SwScales;

/* The conserved state. */
typedef struct {
    real h, qx, qy;
} SwCell;

/* Primitive values. Along an axis or at a face, u is the component along that axis and v the other. */
typedef struct {
    real h, u, v, z;
} SwPoint;

typedef struct {
    SwPoint centre, west, east, south, north;
} SwStencil;

/* Changes from a cell's centre to its face ahead. */
typedef struct {
    real h, u, v, z;
    real eta;   /* of the level, as reconstructed */
    real drive; /* of the level, as the predictor feels it */
} SwSlopes;

/* A cell's state at one of its faces, half a step on. */
typedef struct {
    real h, u, v;
    real dz;   /* bed there, above the centre's */
    real loss; /* m of head lost to friction across the cell, by flow towards this face */
    real cap;  /* m^2/s: the most that may leave here */
} SwEdge;

typedef struct {
    SwEdge back, ahead;
    real push; /* 2 g h d(eta): pressure and gravity inside the cell */
} SwAxis;

typedef struct {
    SwAxis x, y;
} SwPrediction;

/* Per metre of face. The momentum flux leaves out the hydrostatic pressure, which `push` stands for,
 * and so differs for the cells on the left and on the right. */
typedef struct {
    real mass, left, right, shear;
} SwFlux;

/* What a cell loses through the two faces of one axis. */
typedef struct {
    real mass, along, across;
} SwOutflow;

KERNEL_FN bool sw_is_dry(real h) { return h <= SW_DRY; }

KERNEL_FN SwPoint sw_point(SwCell cell, real z)
{
    const real inverse = 1 / real_max(cell.h, SW_DRY); /* q is 0 in a dry cell */
    const SwPoint point = {cell.h, cell.qx * inverse, cell.qy * inverse, z};
    return point;
}

KERNEL_FN SwPoint sw_turned(SwPoint point)
{
    const SwPoint turned = {point.h, point.v, point.u, point.z};
    return turned;
}

/* 1/s: the inverse of the time that waves take to cross the cell. */
KERNEL_FN real sw_wave_rate(const SwScales *k, SwPoint point, real celerity)
{
    return (real_abs(point.u) + celerity) * k->per_dx + (real_abs(point.v) + celerity) * k->per_dy;
}

/* ---- Reconstruction ---- */

KERNEL_FN real sw_minmod(real a, real b) { return real_max(real_min(a, b), real_min(real_max(a, b), 0)); }

/* Half the monotonised central slope, from the backward and forward differences. */
KERNEL_FN real sw_limit(real a, real b)
{
    return real_clamp(REAL(0.25) * (a + b), real_min(real_max(a, b), 0), real_max(real_min(a, b), 0));
}

KERNEL_FN SwSlopes sw_slopes(SwPoint back, SwPoint centre, SwPoint ahead, SwTerms terms)
{
    const real h_back = centre.h - back.h, h_ahead = ahead.h - centre.h;
    const real z_back = centre.z - back.z, z_ahead = ahead.z - centre.z;
    const real depth = sw_limit(h_back, h_ahead);
    SwSlopes d = {depth,
                  sw_limit(centre.u - back.u, ahead.u - centre.u),
                  sw_limit(centre.v - back.v, ahead.v - centre.v),
                  0,
                  depth,
                  depth};
    if (terms == SW_LEVEL_BED)
        return d;
    d.drive = sw_limit(z_back + h_back, z_ahead + h_ahead);

    /* On rough ground the limited levels of two cells can cross by metres and dam a thin film. Keep the
     * slope within a fraction of the depth of one that cannot. */
    const real safe = REAL(0.5) * sw_minmod(z_back, z_ahead) + depth;
    const real margin = REAL(0.25) * real_min(real_min(back.h, ahead.h), centre.h);
    d.eta = real_clamp(d.drive, real_min(safe, 0) - margin, real_max(safe, 0) + margin);

    /* The implied bed may slope only as the real one does, or a levee's crest grows a false hump. */
    d.z = sw_minmod(d.eta - depth, sw_limit(z_back, z_ahead));
    d.h = d.eta - d.z;
    return d;
}

/* ---- Predictor ---- */

/* A cell at half time, seen along one axis. */
typedef struct {
    real h, u, v;
    real loss; /* by flow along the axis */
    real cap_back, cap_ahead;
} SwMidstep;

/* `wet` is 1 or 0: a dry cell offers nothing at its faces. */
KERNEL_FN SwAxis sw_axis(real gravity, SwMidstep mid, SwSlopes d, real wet)
{
    const real dh = wet * d.h, du = wet * d.u, dv = wet * d.v, dz = wet * d.z;
    const SwAxis axis = {{real_max(mid.h - dh, 0), mid.u - du, mid.v - dv, -dz, -mid.loss, mid.cap_back},
                         {real_max(mid.h + dh, 0), mid.u + du, mid.v + dv, dz, mid.loss, mid.cap_ahead},
                         2 * gravity * mid.h * d.eta};
    return axis;
}

typedef struct {
    real u, v;
    real slope_per_speed; /* s/m, of friction */
} SwSlowed;

/* n^2 / h^(4/3): the slope of friction over the squared speed. */
KERNEL_FN real sw_roughness(real h, real manning)
{
    const real root = inverse_cbrt(real_max(h, SW_DRY)), scaled = manning * root * root;
    return scaled * scaled;
}

/* Manning's law, implicit over half a step. */
KERNEL_FN SwSlowed sw_slow_midstep(const SwScales *k, real u, real v, real roughness)
{
    const real drag = roughness * real_sqrt(u * u + v * v);
    const real kept = 2 / (1 + real_sqrt(1 + 2 * k->dt * k->gravity * drag));
    const SwSlowed slowed = {u * kept, v * kept, drag * kept};
    return slowed;
}

/* `supply` is rain and sources in m/s. */
KERNEL_FN SwPrediction sw_predict(const SwScales *k, SwStencil s, real supply, real roughness, SwTerms terms,
                                  SwOrder order)
{
    const SwPoint c = s.centre;
    const SwSlopes none = {0, 0, 0, 0, 0, 0};
    const SwSlopes x = order == SW_FIRST_ORDER ? none : sw_slopes(s.west, c, s.east, terms);
    const SwSlopes y =
        order == SW_FIRST_ORDER ? none : sw_slopes(sw_turned(s.south), sw_turned(c), sw_turned(s.north), terms);
    const real g = k->gravity, wet = sw_is_dry(c.h) ? 0 : 1, depth = real_max(c.h, SW_DRY);

    const real drained = k->rx * (c.u * x.h + c.h * x.u) + k->ry * (c.v * y.h + c.h * y.u);
    const real h = wet * real_max(c.h - drained + REAL(0.5) * k->dt * supply, 0);
    real u = wet * (c.u - (k->rx * (c.u * x.u + g * x.drive) + k->ry * c.v * y.v));
    real v = wet * (c.v - (k->ry * (c.v * y.u + g * y.drive) + k->rx * c.u * x.v));
    real slope_per_speed = 0;
    if (terms == SW_FRICTION) {
        const SwSlowed slowed = sw_slow_midstep(k, u, v, roughness);
        u = slowed.u;
        v = slowed.v;
        slope_per_speed = slowed.slope_per_speed;
    }

    const real celerity = real_sqrt(g * depth), half = REAL(0.5) * celerity;
    const real ration = wet * SW_RATION * c.h / (sw_wave_rate(k, c, celerity) * k->dt);
    const SwMidstep along_x = {
        h, u, v, slope_per_speed * u * k->dx, ration * (half - real_min(c.u, 0)), ration * (half + real_max(c.u, 0))};
    const SwMidstep along_y = {
        h, v, u, slope_per_speed * v * k->dy, ration * (half - real_min(c.v, 0)), ration * (half + real_max(c.v, 0))};
    const SwPrediction prediction = {sw_axis(g, along_x, x, wet), sw_axis(g, along_y, y, wet)};
    return prediction;
}

/* ---- Faces ---- */

/* `rise` is the bed of the right cell above that of the left, at their centres. */
KERNEL_FN SwFlux sw_flux(real gravity, SwEdge left, SwEdge right, real rise, SwTerms terms)
{
    const bool level = terms == SW_LEVEL_BED;
    const real step = rise + (right.dz - left.dz);
    const real up = real_max(step, 0), down = up - step;
    const real h_left = level ? left.h : real_max(left.h - up, 0),
               h_right = level ? right.h : real_max(right.h - down, 0);
    const real c_left = real_sqrt(gravity * h_left), c_right = real_sqrt(gravity * h_right);
    const real slow = real_min(real_min(left.u - c_left, right.u - c_right), 0);
    const real fast = real_max(real_max(left.u + c_left, right.u + c_right), 0);
    const real per_spread = 1 / real_max(fast - slow, SW_TINY);
    const real w_left = per_spread * fast, w_right = per_spread * slow;
    const real m_left = w_left * h_left * (left.u - slow), m_right = w_right * h_right * (fast - right.u);

    real mass = m_left + m_right;
    if (terms == SW_FRICTION) {
        /* Where friction rules, HLL would pass about h c / 2 over every bed step whatever n is. Blend
         * towards the upwind flux. */
        const real loss = 4 * real_max(real_max(left.loss, right.loss), 0);
        const real upwind = h_left * real_max(left.u, 0) + h_right * real_min(right.u, 0);
        mass += (upwind - mass) * (loss / (loss + real_max(h_left, h_right) + SW_TINY));
    }
    const real capped = real_clamp(mass, -right.cap, left.cap);
    const real carried = (m_left * left.u + m_right * right.u) + (capped - mass) * (mass > 0 ? left.u : right.u);

    /* HLL's pressure, less each side's own. A film that falls over a step is pushed by the whole drop. */
    const real jump = REAL(0.5) * (h_left - h_right) * (h_left + h_right);
    const real fall_left = level ? 0 : left.h * real_max(down - right.h, 0);
    const real fall_right = level ? 0 : right.h * real_max(up - left.h, 0);
    const SwFlux flux = {capped, carried + gravity * (w_right * jump - fall_left),
                         carried + gravity * (w_left * jump - fall_right), capped * (mass > 0 ? left.v : right.v)};
    return flux;
}

KERNEL_FN SwOutflow sw_outflow(SwFlux back, SwFlux ahead, real push)
{
    const SwOutflow outflow = {ahead.mass - back.mass, (ahead.left - back.right) + push, ahead.shear - back.shear};
    return outflow;
}

/* ---- Update ---- */

KERNEL_FN SwCell sw_rest_if_dry(real h, real qx, real qy)
{
    const SwCell cell = {h, sw_is_dry(h) ? 0 : qx, sw_is_dry(h) ? 0 : qy};
    return cell;
}

/* In single precision a step of light rain is less than the last digit of a lake. So *carry, unless that is NULL, keeps
 * what the depth has yet to take. */
KERNEL_FN real sw_deepen(real h, real gain, real *carry)
{
    if (BY_PRECISION(true, !carry))
        return h + gain;
    const real due = gain + *carry, deeper = real_max(h + due, 0);
    *carry = due - (deeper - h);
    return deeper;
}

KERNEL_FN SwCell sw_advance(const SwScales *k, SwCell cell, SwOutflow x, SwOutflow y, real supply, real *carry)
{
    return sw_rest_if_dry(sw_deepen(cell.h, k->dt * supply - (k->rx * x.mass + k->ry * y.mass), carry),
                          cell.qx - (k->rx * x.along + k->ry * y.across),
                          cell.qy - (k->ry * y.along + k->rx * x.across));
}

/* Green-Ampt, by the midpoint rule. `suction` is suction head times moisture deficit, and *soaked the
 * depth that the ground has taken. */
KERNEL_FN SwCell sw_infiltrate(const SwScales *k, SwCell cell, real conductivity, real suction, double *soaked,
                               real *carry)
{
    const real before = (real)*soaked, reach = conductivity * k->dt;
    const real b = before - REAL(0.5) * reach, w = 2 * reach * (before + suction);
    const real root = real_sqrt(b * b + w);
    const real rationalised = w / real_max(root + b, SW_TINY); /* root - b, without cancellation for b > 0 */
    const real taken = real_min(cell.h, b > 0 ? rationalised : root - b);
    const real kept = 1 - taken / real_max(cell.h, SW_DRY);
    *soaked += (double)taken;
    return sw_rest_if_dry(sw_deepen(cell.h, -taken, carry), kept * cell.qx, kept * cell.qy);
}

/* Manning's law, implicit in q: it slows the flow but never turns it. */
KERNEL_FN SwCell sw_resist(const SwScales *k, SwCell cell, real manning)
{
    const real root = inverse_cbrt(real_max(cell.h, SW_DRY)), scaled = manning * root * (root * root);
    const real drag = scaled * scaled * root * real_sqrt(cell.qx * cell.qx + cell.qy * cell.qy);
    const real kept = 2 / (1 + real_sqrt(1 + 4 * k->dt * k->gravity * drag));
    const SwCell slowed = {cell.h, kept * cell.qx, kept * cell.qy};
    return slowed;
}

typedef struct {
    real rate;   /* sw_wave_rate; 0 if dry, REAL_MAX if the state is not finite */
    real speed2; /* squared speed */
} SwMotion;

KERNEL_FN SwMotion sw_motion_at(SwPoint point, real rate)
{
    const real if_wet = sw_is_dry(point.h) ? 0 : rate;
    const SwMotion motion = {real_is_finite(rate) ? if_wet : REAL_MAX, point.u * point.u + point.v * point.v};
    return motion;
}

KERNEL_FN SwMotion sw_motion(const SwScales *k, SwCell cell)
{
    const SwPoint point = sw_point(cell, 0);
    return sw_motion_at(point, sw_wave_rate(k, point, real_sqrt(k->gravity * cell.h)));
}

#endif
