iolab_c_test(suite)
