/* A function of the water level that is nowhere negative, in quadratic pieces, with its integral. */
#ifndef RHEI_KERNELS_LEVEL_CURVE_H
#define RHEI_KERNELS_LEVEL_CURVE_H

#include "kernels/real.h"

typedef struct {
    double level, height;           /* m */
    double below;                   /* the integral up to `level` */
    double constant, slope, square; /* of the polynomial in the share of the height */
} LevelPiece;

typedef struct {
    const LevelPiece *pieces;
    int64_t count;
} LevelCurve;

KERNEL_FN double piece_value(const LevelPiece *piece, double share)
{
    return piece->constant + share * (piece->slope + share * piece->square);
}

KERNEL_FN double piece_integral(const LevelPiece *piece, double share)
{
    return piece->height * share * (piece->constant + share * (piece->slope / 2 + share * piece->square / 3));
}

/* The last piece that starts below a level, or below a value of the integral; or else the first. */
KERNEL_FN const LevelPiece *level_curve_find(LevelCurve curve, double sought, bool by_integral)
{
    int64_t low = 0, high = curve.count;
    while (high - low > 1) {
        const int64_t middle = (low + high) / 2;
        if ((by_integral ? curve.pieces[middle].below : curve.pieces[middle].level) < sought)
            low = middle;
        else
            high = middle;
    }
    return &curve.pieces[low];
}

KERNEL_FN double piece_share(const LevelPiece *piece, double level)
{
    return real_clamp((level - piece->level) / piece->height, 0, 1);
}

KERNEL_FN double level_curve_at(LevelCurve curve, double level)
{
    const LevelPiece *piece = level_curve_find(curve, level, false);
    return real_max(piece_value(piece, piece_share(piece, level)), 0);
}

/* The level up to which the integral is as given. Newton's method, kept in a bracket because the value may be 0. */
KERNEL_FN double level_curve_invert(LevelCurve curve, double integral)
{
    const LevelPiece *piece = level_curve_find(curve, integral, true);
    const double wanted = integral - piece->below, whole = piece_integral(piece, 1);
    if (wanted <= 0 || wanted >= whole)
        return piece->level + (wanted > 0 ? piece->height : 0);
    double low = 0, high = 1, share = wanted / whole;
    for (int iteration = 0; iteration < 200; iteration++) {
        const double excess = piece_integral(piece, share) - wanted;
        if (fabs(excess) <= 4 * DBL_EPSILON * wanted)
            break;
        low = excess < 0 ? share : low;
        high = excess < 0 ? high : share;
        const double next = share - excess / (piece->height * piece_value(piece, share));
        share = next > low && next < high ? next : 0.5 * (low + high);
    }
    return piece->level + share * piece->height;
}

#endif
