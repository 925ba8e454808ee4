iolab_c_test(suite)
iolab_c_test(device_faults)
target_sources(test_host_conform_device_faults PRIVATE faulty_device.c)
iolab_c_test(device_serial)
