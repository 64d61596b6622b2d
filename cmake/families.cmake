# The kernels of src/device/kernels/list.h are compiled family by family, side by side, and only when they change.

set(list_header ${PROJECT_SOURCE_DIR}/src/device/kernels/list.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list_header})
file(READ ${list_header} list_text)
string(REGEX MATCHALL "#define KERNELS_[a-z_]+\\(" kernel_families "${list_text}")
list(TRANSFORM kernel_families REPLACE "#define KERNELS_([a-z_]+)." "\\1")

# Compiles `source` for each family, with the usage requirements that follow, and adds the objects to `target`. The
# sources of the flood's fused step, `steps`, are compiled once more with the family of single precision.
function(add_families target source steps)
  foreach(family IN LISTS kernel_families)
    add_library(${target}_${family} OBJECT ${source})
    target_compile_definitions(${target}_${family} PRIVATE FAMILY=${family} FAMILY_HEADER="kernels/${family}.h")
    target_link_libraries(${target}_${family} PRIVATE rhei_flags ${ARGN})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_${family}>)
  endforeach()
  target_sources(${target}_single PRIVATE ${steps})
  target_compile_definitions(${target}_single PRIVATE SINGLE_PRECISION)
endfunction()
