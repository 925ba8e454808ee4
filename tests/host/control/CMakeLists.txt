find_package(Threads REQUIRED)
iolab_c_test(client Threads::Threads)
iolab_c_test(functions)
