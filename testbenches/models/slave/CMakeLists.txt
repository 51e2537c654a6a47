add_library(pintwin_slave_bench STATIC bench.cpp)
target_link_libraries(pintwin_slave_bench PUBLIC pintwin_test_support pintwin::slave)
target_precompile_headers(pintwin_slave_bench REUSE_FROM pintwin_test_support)

pintwin_gtest(slave SOURCES mailbox_test.cpp master_test.cpp sdo_test.cpp states_test.cpp
    LIBRARIES pintwin_slave_bench pintwin::chibimaru pintwin::cia402 pintwin::ethercat_master)
pintwin_pytest(test_slave_files.py)
