//! Files for wpt.fyi, Gecko and Servo.
