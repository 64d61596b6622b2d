/* The family of kernels that models share: fields, the linear layer, and balances. */
#ifndef RHEI_KERNELS_COMMON_H
#define RHEI_KERNELS_COMMON_H

#include "kernels/linear/aggregate.h"
#include "kernels/linear/band.h"
#include "kernels/linear/direct.h"
#include "kernels/linear/iteration.h"
#include "kernels/linear/sparse.h"
#include "kernels/linear/tail.h"
#include "kernels/linear/vector.h"
#include "kernels/linear/wide.h"
#include "kernels/volumes/balance.h"
#include "kernels/yardsticks.h"

#endif
