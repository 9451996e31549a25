# Sets ADA_DIR to ada's sources in the package of the ada-url crate, which Cargo downloads.
execute_process(
  COMMAND cargo metadata --locked --format-version 1
  WORKING_DIRECTORY "${URLPROOF_DIR}"
  OUTPUT_VARIABLE metadata
  RESULT_VARIABLE status)
if(NOT status EQUAL 0 OR NOT metadata MATCHES "\"manifest_path\":\"([^\"]*/ada-url[-0-9.]*)/Cargo.toml\"")
  message(FATAL_ERROR "Cargo did not find the ada-url crate; name ada's sources with -DADA_DIR=")
endif()
set(ADA_DIR "${CMAKE_MATCH_1}/deps")
