/* By cuBLAS: dot products that no chain takes in, with their results in device memory, and dense products. */
#include "cuda/gpu.cuh"
#include "kernels/linear/sparse.h"
#include "kernels/linear/vector.h"

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cublas_v2.h>
#include <iterator>

struct Blas {
    cublasHandle_t handle;
    decltype(&cublasCreate_v2) create;
    decltype(&cublasDestroy_v2) destroy;
    decltype(&cublasSetStream_v2) set_stream;
    decltype(&cublasSetPointerMode_v2) set_pointer_mode;
    decltype(&cublasDdot_v2) dot;
    decltype(&cublasDgemv_v2) gemv;
};

static Failure check(Gpu *gpu, cublasStatus_t status, const char *call)
{
    if (status == CUBLAS_STATUS_SUCCESS)
        return nullptr;
    snprintf(gpu->failure, sizeof gpu->failure, "cuBLAS status %d (%s)", static_cast<int>(status), call);
    return gpu->failure;
}

static Failure open_blas(Gpu *gpu)
{
    if (gpu->blas)
        return nullptr;
    Blas *blas = gpu->blas = static_cast<Blas *>(calloc(1, sizeof(Blas)));
    if (!blas)
        return "out of memory";
    const Symbol symbols[] = {{"cublasCreate_v2", &blas->create},
                              {"cublasDestroy_v2", &blas->destroy},
                              {"cublasSetStream_v2", &blas->set_stream},
                              {"cublasSetPointerMode_v2", &blas->set_pointer_mode},

                              {"cublasDdot_v2", &blas->dot},
                              {"cublasDgemv_v2", &blas->gemv}};
    GPU_TRY(gpu_load_symbols(gpu, "libcublas", CUBLAS_VER_MAJOR, symbols, std::size(symbols)));
    GPU_TRY(check(gpu, blas->create(&blas->handle), "create"));
    GPU_TRY(check(gpu, blas->set_stream(blas->handle, gpu->stream), "set stream"));
    return check(gpu, blas->set_pointer_mode(blas->handle, CUBLAS_POINTER_MODE_DEVICE), "set pointer mode");
}

void blas_close(Gpu *gpu)
{
    if (gpu->blas && gpu->blas->handle)
        (void)check(gpu, gpu->blas->destroy(gpu->blas->handle), "destroy"); /* nobody is left to tell */
    free(gpu->blas);
}

static Failure dot(Gpu *gpu, Extent, const void *args, void *result)
{
    GPU_TRY(open_blas(gpu));
    const Blas &blas = *gpu->blas;
    const VectorArgs &v = *static_cast<const VectorArgs *>(args);
    return check(gpu,
                 blas.dot(blas.handle, static_cast<int>(v.layout.size), v.x, 1, v.y, 1, static_cast<double *>(result)),
                 "dot");
}

/* Its two factors are on the host. */
static Failure apply_dense(Gpu *gpu, Extent, const void *args, void *)
{
    GPU_TRY(open_blas(gpu));
    const Blas &blas = *gpu->blas;
    const DenseArgs &d = *static_cast<const DenseArgs *>(args);
    const double kept = d.adds;
    GPU_TRY(check(gpu, blas.set_pointer_mode(blas.handle, CUBLAS_POINTER_MODE_HOST), "set pointer mode"));
    GPU_TRY(check(gpu,
                  blas.gemv(blas.handle, d.transposed ? CUBLAS_OP_T : CUBLAS_OP_N, d.rows, d.columns, &d.factor, d.a,
                            d.rows, d.x, 1, &kept, d.y, 1),
                  "gemv"));
    return check(gpu, blas.set_pointer_mode(blas.handle, CUBLAS_POINTER_MODE_DEVICE), "set pointer mode");
}

Launcher *blas_launcher(KernelId kernel, const void *args)
{
    if (kernel == KERNEL_dense_apply)
        return apply_dense;
    return kernel == KERNEL_vector_dot && static_cast<const VectorArgs *>(args)->layout.size <= INT_MAX ? dot : nullptr;
}
