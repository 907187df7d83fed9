"""Carries calls and values between Tango and dishflow. It knows no dish, and holds no rules."""
