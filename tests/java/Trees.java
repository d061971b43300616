import java.io.*;
import java.lang.classfile.ClassFile;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/**
 * Prints what the JDK reads as the trees of tests/conformance/README.md, one line for each question.
 * A question is the number of a goal, or 255 for a class file, then a u4 length and that many bytes.
 */
public class Trees {
    private static final Pattern POSITION = Pattern.compile("(?s)^Unexpected .*? at position (\\d+)");

    public static void main(String[] arguments) throws IOException {
        var in = new DataInputStream(new BufferedInputStream(System.in, 1 << 16));
        var reader = ClassFile.of(ClassFile.DebugElementsOption.DROP_DEBUG, ClassFile.LineNumbersOption.DROP_LINE_NUMBERS);
        try (var out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16)) {
            for (int goal; (goal = in.read()) >= 0; ) {
                byte[] bytes = in.readNBytes(in.readInt());
                String answer;
                try {
                    answer = goal == 255
                            ? ClassTree.of(reader.parse(bytes))
                            : GrammarTree.of(GrammarTree.Goal.values()[goal], new String(bytes, StandardCharsets.UTF_8));
                } catch (RuntimeException refusal) {
                    var position = POSITION.matcher(String.valueOf(refusal.getMessage()));
                    answer = "error " + (position.find() ? position.group(1) : GrammarTree.quote(refusal.toString()));
                }
                out.write(answer.getBytes(StandardCharsets.ISO_8859_1));
                out.write('\n');
            }
        }
    }
}
