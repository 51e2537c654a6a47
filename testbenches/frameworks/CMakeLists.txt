# Examples of tests in a user's own framework.
pintwin_add_test(NAME frameworks.command SCENARIO demo COMMAND firmware_demo OPTIONS --strict)
pintwin_add_test(NAME frameworks.load SCENARIO demo LOAD firmware_demo_module)
pintwin_add_test(NAME frameworks.finding SCENARIO demo LOAD firmware_hasty_module)
set_tests_properties(frameworks.finding PROPERTIES PASS_REGULAR_EXPRESSION "error  novotechnik.t7")

find_package(GTest REQUIRED)
add_executable(driver_test driver_test.cpp)
target_link_libraries(driver_test PRIVATE pintwin::gtest pintwin_example_drivers GTest::gtest_main)
target_compile_options(driver_test PRIVATE -O0)
gtest_discover_tests(driver_test TEST_PREFIX frameworks. DISCOVERY_MODE PRE_TEST)

pintwin_pytest(test_fixtures.py)
