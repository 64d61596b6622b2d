# A fuzzer for each reader of our own. They see inside the library, so they take its objects.

function(add_fuzzer name source)
  add_executable(fuzz_${name} ${source} $<TARGET_OBJECTS:rhei>)
  foreach(family IN LISTS kernel_families)
    target_sources(fuzz_${name} PRIVATE $<TARGET_OBJECTS:rhei_${family}>)
  endforeach()
  target_compile_definitions(fuzz_${name} PRIVATE READER="${name}")
  target_link_libraries(fuzz_${name} PRIVATE $<TARGET_PROPERTY:rhei,LINK_LIBRARIES> -fsanitize=fuzzer)
endfunction()

foreach(name case checkpoint gmsh)
  add_fuzzer(${name} ${name}.c)
endforeach()
foreach(name series classes gauges sections nodes members ascii radar)
  add_fuzzer(${name} files.c)
endforeach()
