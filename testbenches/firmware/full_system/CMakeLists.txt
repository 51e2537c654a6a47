pintwin_example(system_master master.c ../fvio_driver.c LIBRARIES pintwin_ecm_examples)
pintwin_example(system_slave slave.c ../remote_io/coe.c ../remote_io/esc_access.c ../remote_io/mailbox.c
                             ../remote_io/slave.c)
