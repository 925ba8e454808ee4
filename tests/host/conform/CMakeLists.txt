iolab_c_test(suite)
iolab_c_test(device_faults)
target_sources(test_host_conform_device_faults PRIVATE faulty_device.c)
iolab_c_test(device_serial)
iolab_c_test(master_faults)
target_sources(test_host_conform_master_faults PRIVATE faulty_master.c)

# Its device has to answer within the 250 ms that the suite gives a real one.
set_tests_properties(host/conform/device_serial PROPERTIES RUN_SERIAL ON)
