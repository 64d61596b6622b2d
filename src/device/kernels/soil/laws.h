/* How much water a soil holds, and how well it conducts. */
#ifndef RHEI_KERNELS_SOIL_LAWS_H
#define RHEI_KERNELS_SOIL_LAWS_H

#include "kernels/real.h"

typedef enum { LAW_VAN_GENUCHTEN, LAW_GARDNER, LAW_DIFFUSIVITY } SoilLaw;

typedef struct {
    bool is_gardner;
    double residual, saturated, alpha, n, connectivity;
} Retention;

typedef struct {
    double saturation, slope;        /* the effective saturation, and its derivative by the pressure head */
    double mobility, mobility_slope; /* conductivity over that at saturation, and its derivative */
} Wetness;

/* For n < 2 Mualem's conductivity meets saturation with an infinite slope, which no iteration can follow. A straight
 * line takes its place below this alpha |psi|: some 0.1 mm of head. */
#define NEAR_SATURATION 1e-4

/* van Genuchten (1980) with Mualem's conductivity, or Gardner's (1958) exponential. */
KERNEL_FN Wetness wetness_at(Retention soil, double head)
{
    Wetness w = {1, 0, 1, 0};
    if (head >= 0)
        return w;
    if (soil.is_gardner) {
        w.saturation = w.mobility = exp(soil.alpha * head);
        w.slope = w.mobility_slope = soil.alpha * w.saturation;
        return w;
    }
    const double suction = real_max(-soil.alpha * head, NEAR_SATURATION), power = pow(suction, soil.n);
    w.saturation = pow(1 + power, 1 / soil.n - 1);
    const double empty = power / suction * w.saturation; /* (1 - Se^(1/m))^m */
    const double connected = soil.connectivity == 0.5 ? sqrt(w.saturation) : pow(w.saturation, soil.connectivity);
    w.slope = (soil.n - 1) * soil.alpha * empty / (1 + power);
    w.mobility = connected * (1 - empty) * (1 - empty);
    w.mobility_slope =
        w.slope * (soil.connectivity * w.mobility / w.saturation + 2 * connected * (1 - empty) / suction);
    if (suction == NEAR_SATURATION) {
        w.slope = (1 - w.saturation) * soil.alpha / NEAR_SATURATION;
        w.mobility_slope = (1 - w.mobility) * soil.alpha / NEAR_SATURATION;
        w.saturation = 1 + w.slope * head;
        w.mobility = 1 + w.mobility_slope * head;
    }
    return w;
}

KERNEL_FN double head_at_saturation(Retention soil, double saturation)
{
    if (saturation >= 1)
        return 0;
    return -(soil.is_gardner ? -log(saturation) : pow(pow(saturation, soil.n / (1 - soil.n)) - 1, 1 / soil.n)) /
           soil.alpha;
}

KERNEL_FN double saturation_of(Retention soil, double content)
{
    return (content - soil.residual) / (soil.saturated - soil.residual);
}
KERNEL_FN double content_of(Retention soil, double saturation)
{
    return soil.residual + (soil.saturated - soil.residual) * saturation;
}

/* ---- By water content ---- */

enum { SOIL_INTERVALS = 1 << 14 };

/* D and K at equal steps of the water content, and Kirchhoff's potential U, the integral of D. */
typedef struct {
    double potential, diffusivity, conductivity;
} SoilRow;

typedef struct {
    const SoilRow *rows; /* one more than intervals */
    double first, interval;
} SoilTable;

typedef struct {
    SoilRow at;
    double conductivity_slope;
} SoilLookup;

/* D and K are linear between rows and constant beyond the ends, and U is exact for that. */
KERNEL_FN SoilLookup soil_look_up(const SoilTable *table, double content)
{
    const double place = (content - table->first) / table->interval,
                 inside = real_min(real_max(place, 0), SOIL_INTERVALS);
    const int64_t index = (int64_t)real_min(inside, SOIL_INTERVALS - 1);
    const SoilRow a = table->rows[index], b = table->rows[index + 1];
    const double share = inside - (double)index, diffusivity = a.diffusivity + share * (b.diffusivity - a.diffusivity);
    const SoilLookup found = {
        {a.potential + table->interval * (0.5 * share * (a.diffusivity + diffusivity) + (place - inside) * diffusivity),
         diffusivity, a.conductivity + share * (b.conductivity - a.conductivity)},
        place == inside ? (b.conductivity - a.conductivity) / table->interval : 0};
    return found;
}

#endif
