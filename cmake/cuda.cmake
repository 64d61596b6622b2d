# The CUDA back end: a module that the library loads on request, so that one build serves machines with
# and without a GPU.
if(NOT RHEI_CUDA)
  return()
endif()
include(CheckLanguage)
check_language(CUDA)
if(NOT CMAKE_CUDA_COMPILER)
  message(STATUS "nvcc was not found: building for the CPU only")
  return()
endif()

# The driver compiles the PTX for any other card from Turing on.
set(CMAKE_CUDA_ARCHITECTURES 75-virtual 80-real 90-real CACHE STRING "GPU architectures")
enable_language(CUDA)

file(GLOB cuda_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/device/cuda/*.cu)
set(toolkit_libraries ${CMAKE_CUDA_IMPLICIT_LINK_DIRECTORIES})
list(FILTER toolkit_libraries EXCLUDE REGEX "stubs")
add_library(rhei_cuda MODULE ${cuda_sources})
set_target_properties(rhei_cuda PROPERTIES CUDA_STANDARD 17 CUDA_RUNTIME_LIBRARY Shared
                                           CUDA_VISIBILITY_PRESET hidden
                                           BUILD_RPATH "${toolkit_libraries}")
target_link_libraries(rhei_cuda PRIVATE rhei_flags ${CMAKE_DL_LIBS})
target_compile_options(rhei_cuda PRIVATE --fmad=false -lineinfo -Xptxas=--warn-on-spills -Xcompiler=-Wall,-Wextra
                       $<$<BOOL:${RHEI_WERROR}>:--Werror=all-warnings>)
