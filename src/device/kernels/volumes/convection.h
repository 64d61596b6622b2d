/* What a discharge q carries through a face, and a conductance g spreads, from the left point to the right. */
#ifndef RHEI_KERNELS_CONVECTION_H
#define RHEI_KERNELS_CONVECTION_H

#include "kernels/real.h"

typedef enum {
    CONVECTION_KOREN, /* bounded, and of third order where the field is smooth */
    CONVECTION_UPWIND,
    CONVECTION_CENTRAL,
    CONVECTION_HYBRID,    /* Spalding (1972) */
    CONVECTION_POWER_LAW, /* Patankar (1980) */
    CONVECTION_QUICK,     /* Leonard (1979) */
    CONVECTION_VAN_LEER,  /* bounded; being smooth, it lets an iteration converge */
    CONVECTION_AHEAD,     /* MacCormack's two one-sided differences */
    CONVECTION_BEHIND
} Convection;

KERNEL_FN bool convection_is_centred(Convection scheme)
{
    return scheme == CONVECTION_CENTRAL || scheme == CONVECTION_AHEAD || scheme == CONVECTION_BEHIND;
}

/* Such a scheme looks a point further upstream. Its weights are those of upwind, and the rest is an excess. */
KERNEL_FN bool convection_is_wide(Convection scheme)
{
    return scheme == CONVECTION_KOREN || scheme == CONVECTION_QUICK || scheme == CONVECTION_VAN_LEER;
}

/* The flow is left * (the left value) - right * (the right value). */
typedef struct {
    double left, right;
} FaceWeights;

/* How far from the left point to the right a centred scheme takes its value; the face lies at `share`. */
KERNEL_FN double convection_share(Convection scheme, double share)
{
    return scheme == CONVECTION_AHEAD ? 1 : scheme == CONVECTION_BEHIND ? 0 : share;
}

KERNEL_FN FaceWeights convection_weights(Convection scheme, double q, double g, double share)
{
    if (convection_is_centred(scheme)) {
        const FaceWeights centred = {g + q * (1 - convection_share(scheme, share)),
                                     g - q * convection_share(scheme, share)};
        return centred;
    }
    if (scheme == CONVECTION_HYBRID)
        g = real_max(g - 0.5 * fabs(q), 0);
    if (scheme == CONVECTION_POWER_LAW && g > 0) {
        const double root = real_max(1 - 0.1 * fabs(q) / g, 0);
        g *= (root * root) * (root * root) * root;
    }
    const FaceWeights upwind = {g + real_max(q, 0), g + real_max(-q, 0)};
    return upwind;
}

/* Of the value at a face over that upstream of it, from the rises `behind` that point and `ahead` of it. */
KERNEL_FN double convection_excess(Convection scheme, double behind, double ahead)
{
    if (scheme == CONVECTION_QUICK)
        return 0.125 * behind + 0.375 * ahead;
    if (scheme == CONVECTION_VAN_LEER)
        return behind * ahead > 0 ? behind * ahead / (behind + ahead) : 0;
    if (scheme != CONVECTION_KOREN)
        return 0;
    const double smooth = (behind + 2 * ahead) * (1.0 / 6);
    return real_max(real_min(real_min(behind, ahead), smooth), 0) +
           real_min(real_max(real_max(behind, ahead), smooth), 0);
}

#endif
