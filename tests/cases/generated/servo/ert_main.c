#error The example main is no part of the controller.
