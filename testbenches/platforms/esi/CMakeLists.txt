pintwin_gtest(esi SOURCES esi_test.cpp sii_test.cpp LIBRARIES pintwin::esi pintwin::files)
target_compile_definitions(esi_test PRIVATE SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}"
                                            DUMPS="${PROJECT_SOURCE_DIR}/../shared/captures/ethercat")
