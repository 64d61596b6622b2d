/* Batches of tridiagonal systems by cuSPARSE, in whichever of its two forms the batch already has. */
#include "cuda/gpu.cuh"
#include "kernels/linear/tridiagonal.h"

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cusparse.h>
#include <iterator>

constexpr int LEAST_LENGTH = 3; /* that cuSPARSE takes; shorter systems get a thread each */
constexpr int THOMAS = 0;

struct Sparse {
    cusparseHandle_t handle;
    void *workspace;
    size_t workspace_bytes;
    decltype(&cusparseCreate) create;
    decltype(&cusparseDestroy) destroy;
    decltype(&cusparseSetStream) set_stream;
    decltype(&cusparseDgtsv2StridedBatch_bufferSizeExt) strided_size;
    decltype(&cusparseDgtsv2StridedBatch) strided;
    decltype(&cusparseDgtsvInterleavedBatch_bufferSizeExt) interleaved_size;
    decltype(&cusparseDgtsvInterleavedBatch) interleaved;
};

static Failure check(Gpu *gpu, cusparseStatus_t status, const char *call)
{
    if (status == CUSPARSE_STATUS_SUCCESS)
        return nullptr;
    snprintf(gpu->failure, sizeof gpu->failure, "cuSPARSE status %d (%s)", static_cast<int>(status), call);
    return gpu->failure;
}

static Failure open_sparse(Gpu *gpu)
{
    if (gpu->sparse)
        return nullptr;
    Sparse *sparse = gpu->sparse = static_cast<Sparse *>(calloc(1, sizeof(Sparse)));
    if (!sparse)
        return "out of memory";
    const Symbol symbols[] = {{"cusparseCreate", &sparse->create},
                              {"cusparseDestroy", &sparse->destroy},
                              {"cusparseSetStream", &sparse->set_stream},
                              {"cusparseDgtsv2StridedBatch_bufferSizeExt", &sparse->strided_size},
                              {"cusparseDgtsv2StridedBatch", &sparse->strided},
                              {"cusparseDgtsvInterleavedBatch_bufferSizeExt", &sparse->interleaved_size},
                              {"cusparseDgtsvInterleavedBatch", &sparse->interleaved}};
    GPU_TRY(gpu_load_symbols(gpu, "libcusparse", CUSPARSE_VER_MAJOR, symbols, std::size(symbols)));
    GPU_TRY(check(gpu, sparse->create(&sparse->handle), "create"));
    return check(gpu, sparse->set_stream(sparse->handle, gpu->stream), "set stream");
}

void sparse_close(Gpu *gpu)
{
    if (gpu->sparse && gpu->sparse->handle)
        (void)check(gpu, gpu->sparse->destroy(gpu->sparse->handle), "destroy"); /* nobody is left to tell */
    free(gpu->sparse);
}

static Failure solve(Gpu *gpu, Extent, const void *args, void *)
{
    GPU_TRY(open_sparse(gpu));
    Sparse &s = *gpu->sparse;
    const Tridiagonal &t = *static_cast<const Tridiagonal *>(args);
    const int m = static_cast<int>(t.length), count = static_cast<int>(t.count);
    size_t bytes = 0;
    GPU_TRY(check(gpu,
                  t.interleaved
                      ? s.interleaved_size(s.handle, THOMAS, m, t.lower, t.diagonal, t.upper, t.x, count, &bytes)
                      : s.strided_size(s.handle, m, t.lower, t.diagonal, t.upper, t.x, count, m, &bytes),
                  "gtsv workspace"));
    if (bytes > s.workspace_bytes || !s.workspace) {
        s.workspace_bytes = bytes + 1;
        GPU_TRY(gpu_allocate(gpu, s.workspace_bytes, &s.workspace));
    }
    return check(gpu,
                 t.interleaved
                     ? s.interleaved(s.handle, THOMAS, m, t.lower, t.diagonal, t.upper, t.x, count, s.workspace)
                     : s.strided(s.handle, m, t.lower, t.diagonal, t.upper, t.x, count, m, s.workspace),
                 "gtsv");
}

Launcher *sparse_launcher(KernelId kernel, const void *args)
{
    const Tridiagonal *t = static_cast<const Tridiagonal *>(args);
    return kernel == KERNEL_tridiagonal_solve && t->length >= LEAST_LENGTH && t->length * t->count <= INT_MAX ? solve
                                                                                                              : nullptr;
}
