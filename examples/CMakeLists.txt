cmake_minimum_required(VERSION 3.22)
project(dam_break LANGUAGES C)

find_package(rhei 0.1 REQUIRED)
add_executable(dam_break dam_break.c)
target_link_libraries(dam_break PRIVATE rhei::rhei)
