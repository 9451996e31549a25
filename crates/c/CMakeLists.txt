# Defines the target urlproof::urlproof, for add_subdirectory or FetchContent.
cmake_minimum_required(VERSION 3.20)
project(urlproof LANGUAGES C)

set(URLPROOF_LIBRARY "" CACHE FILEPATH "A built liburlproof_c.a; without one, Cargo builds it")
add_library(urlproof::urlproof STATIC IMPORTED GLOBAL)

set(file "${CMAKE_STATIC_LIBRARY_PREFIX}urlproof_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(URLPROOF_LIBRARY)
  set(library "${URLPROOF_LIBRARY}")
elseif(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/lib/${file}")
  # This is the release archive.
  set(library "${CMAKE_CURRENT_SOURCE_DIR}/lib/${file}")
else()
  set(target_folder "${CMAKE_CURRENT_BINARY_DIR}/cargo")
  set(library "${target_folder}/release/${file}")
  find_program(URLPROOF_CARGO cargo REQUIRED)
  add_custom_target(urlproof_cargo
    COMMAND "${URLPROOF_CARGO}" build --release --locked --package urlproof-c
            --target-dir "${target_folder}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    BYPRODUCTS "${library}"
    USES_TERMINAL VERBATIM)
  add_dependencies(urlproof::urlproof urlproof_cargo)
endif()

set_target_properties(urlproof::urlproof PROPERTIES IMPORTED_LOCATION "${library}")
target_include_directories(urlproof::urlproof INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
# What Rust's standard library needs of the system.
if(WIN32)
  target_link_libraries(urlproof::urlproof INTERFACE ntdll userenv ws2_32 dbghelp)
else()
  target_link_libraries(urlproof::urlproof INTERFACE pthread m ${CMAKE_DL_LIBS})
endif()
