// check
namespace Left { function Pick() : Int { 1 } }
namespace Right { function Pick() : Int { 2 } }
namespace App {
    open Left;
    open Right;
    function Twice() : Int { Pick() }
    function Twice() : Int { 2 }
    export Twice, Twice;
}
