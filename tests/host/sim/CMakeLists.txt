iolab_c_test(wire)
iolab_c_test(vendor_devices)
iolab_c_test(virtual_device)
