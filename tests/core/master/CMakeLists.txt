iolab_c_test(data_storage)
iolab_c_test(port)
iolab_c_test(startup)
