// Each of these listens to the link for what concerns it.
import "./controls.js";
import "./editor.js";
import "./gallery.js";
import "./input.js";
import "./keyboard.js";
import "./messages.js";
import "./meters.js";
import "./sound.js";
import "./views.js";
import { connect } from "./link.js";

connect();
