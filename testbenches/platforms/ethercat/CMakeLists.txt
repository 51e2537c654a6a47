pintwin_pytest(test_ethercat_files.py)
pintwin_pytest(test_ethercat_steps.py)
pintwin_pytest(test_outside_master.py)
pintwin_pytest(test_remote_io.py)
pintwin_pytest(test_scapy_and_tshark.py)

pintwin_gtest(ethercat_steps SOURCES allocation_test.cpp
    LIBRARIES pintwin_allocations pintwin::catalogue pintwin::scenario)

add_executable(c_master_checks c_master_checks.c)
target_link_libraries(c_master_checks PRIVATE pintwin::client)
add_test(NAME c_master COMMAND pintwin run remote-io -- $<TARGET_FILE:c_master_checks>)
