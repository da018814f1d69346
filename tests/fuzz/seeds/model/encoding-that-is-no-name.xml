<?xml version="1.0" encoding="ÿ
"?><a/>