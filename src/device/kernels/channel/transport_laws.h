/* How much sediment a flow can carry, in m2/s of solids. */
#ifndef RHEI_KERNELS_CHANNEL_TRANSPORT_LAWS_H
#define RHEI_KERNELS_CHANNEL_TRANSPORT_LAWS_H

#include "kernels/channel/section.h"

typedef enum {
    LOAD_POWER,
    LOAD_MEYER_PETER_MUELLER, /* 1948 */
    LOAD_WONG_PARKER,         /* 2006 */
    LOAD_ENGELUND_HANSEN,     /* 1967, total load */
    LOAD_VAN_RIJN             /* 1984, bed load */
} LoadKind;

typedef struct {
    LoadKind kind;
    double coefficient, exponent; /* of the power law, or of the excess over the threshold */
    double threshold;             /* Shields's number at which grains begin to move */
    double weight;                /* (s - 1) g d, m2/s2 */
    double scale;                 /* sqrt((s - 1) g d^3), m2/s */
    double coarse_grain;          /* d90, m */
} LoadLaw;

KERNEL_CALL double load_capacity(const LoadLaw *law, double gravity, double u, Friction friction)
{
    if (law->kind == LOAD_POWER)
        return copysign(law->coefficient * pow(fabs(u), law->exponent), u);
    double skin = gravity * friction.radius * friction.drag; /* shear stress over rho u^2 */
    if (law->kind == LOAD_VAN_RIJN) { /* from the grains' own Chezy factor, which a thin film would make negative */
        const double chezy = 18 * log10(real_max(4 * friction.radius / law->coarse_grain, 2));
        skin = gravity / (chezy * chezy);
    }
    const double excess = skin * u * u / law->weight - law->threshold;
    if (excess <= 0)
        return 0;
    const double load = law->coefficient * pow(excess, law->exponent) * law->scale;
    return copysign(law->kind == LOAD_ENGELUND_HANSEN ? load / skin : load, u);
}

/* |u dq/du| */
KERNEL_FN double load_response(const LoadLaw *law, double gravity, double u, Friction friction)
{
    const double nudge = 1e-3;
    return fabs(load_capacity(law, gravity, (1 + nudge) * u, friction) -
                load_capacity(law, gravity, (1 - nudge) * u, friction)) /
           (2 * nudge);
}

#endif
