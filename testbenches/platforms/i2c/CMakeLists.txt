add_executable(i2c_client_checks client_checks.c)
target_link_libraries(i2c_client_checks PRIVATE pintwin::client)
add_test(NAME i2c_client COMMAND pintwin run fvio -- $<TARGET_FILE:i2c_client_checks>)

pintwin_pytest(test_fvio.py)
pintwin_pytest(test_i2c.py)
pintwin_pytest(test_i2cdev.py)
