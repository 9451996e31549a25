# Builds ada's own C++ into an adapter and a libFuzzer program. It needs Clang.
cmake_minimum_required(VERSION 3.20)
project(ada_under_urlproof LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

set(URLPROOF_DIR "${CMAKE_CURRENT_SOURCE_DIR}/../../crates/c" CACHE PATH
  "crates/c in urlproof's repository, or the folder c in its release archive")
set(ADA_DIR "" CACHE PATH "A folder with ada.cpp and ada.h; without one, that of the ada-url crate")
add_subdirectory("${URLPROOF_DIR}" urlproof)
if(NOT ADA_DIR)
  include(find_ada.cmake)
endif()

# Only the parser and the function that asks it are instrumented, so only they guide the fuzzer.
add_library(parser OBJECT "${ADA_DIR}/ada.cpp" answer.cpp)
target_include_directories(parser SYSTEM PUBLIC "${ADA_DIR}")
target_compile_definitions(parser PUBLIC ADA_INCLUDE_URL_PATTERN=0)
target_compile_options(parser PRIVATE -g -fsanitize=fuzzer-no-link,address)
target_link_libraries(parser PUBLIC urlproof::urlproof)
set_source_files_properties(answer.cpp adapter.cpp fuzzer.cpp PROPERTIES
  COMPILE_OPTIONS "-Wall;-Wextra;-Werror")

add_executable(fuzzer fuzzer.cpp)
target_link_libraries(fuzzer PRIVATE parser -fsanitize=fuzzer,address)

# With the sanitizer, the adapter too dies of a bad read, and `urlproof diff` can shrink its case.
add_executable(adapter adapter.cpp)
target_link_libraries(adapter PRIVATE parser -fsanitize=address)
