/* The family of kernels that carry heat or a solute through a falling film. */
#ifndef RHEI_KERNELS_FILM_H
#define RHEI_KERNELS_FILM_H

#include "kernels/film/leonard.h"
#include "kernels/film/volumes.h"

#endif
