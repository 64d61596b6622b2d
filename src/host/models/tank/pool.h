/* What the files of the tank model share. */
#ifndef RHEI_MODELS_TANK_POOL_H
#define RHEI_MODELS_TANK_POOL_H

#include "kernels/tank.h"
#include "models/model.h"

typedef enum { SHAPE_ANY, SHAPE_CYLINDER, SHAPE_CONE, SHAPE_SPHERE, SHAPE_LYING_CYLINDER } Shape;

typedef struct {
    Context *ctx;
    const Case *input;
    Device *device;
    Tank tank;
    TankState state; /* as last read */
    double initial_volume;
    double volume_scale; /* m3: the most that the tank can come to hold */
    Owner outlets[TANK_MOST_OUTLETS];
    bool warned_of_overflow, warned_of_step, warned_of_rating[TANK_MOST_OUTLETS];
} Pool;

extern const SectionSpec *const pool_schema[];
extern const char pool_starter[];

Status pool_create(const Setup *setup, void **self, Offer *offer);

#endif
